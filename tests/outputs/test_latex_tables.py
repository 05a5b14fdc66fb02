"""LaTeX tables fit amsart's text block, lose no cell when they are split, and round their intervals alike."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridgemin import run
from bridgemin.outputs.latex import as_latex, interval, interval_decimals
from bridgemin.outputs.report import Table
from tests.support import ROOT

needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
pytestmark = pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")
QUICK = {"experiment": "compare-strategies", "paths": 20, "exact": False, "show": ["errors", "quotients"]}


def large_table():
    """Every cell is a different number."""
    numbers = np.arange(10**6, 10**6 + 100 * 20).reshape(100, 20)
    return Table("Large", pd.DataFrame(numbers, columns=[f"column {index}" for index in range(20)]))


def compiled(folder):
    return subprocess.run([ROOT / ".ci/compile-tex", folder / "build", folder], capture_output=True, text=True)


@needs_pdflatex
def test_awkward_tables_fit(tmp_path):
    rng = np.random.default_rng(0)
    letters = list("WM@%&_ mwiβé水~<1.,")
    texts = {name: ["".join(rng.choice(letters, size)) for size in range(1, 200, 9)] for name in ("a" * 90, "b", "c")}
    (tmp_path / "texts.tex").write_text(as_latex(Table("Texts", texts | {"x": rng.normal(size=23) * 1e-30})))
    (tmp_path / "large.tex").write_text(as_latex(large_table()))
    own = {"name": "W" * 200, "points": [0.5]}
    run(QUICK, n=list(range(1, 60))).save(tmp_path, name="tall")
    run(QUICK, n=1, strategies=["eqd", "eqp", "rnd", own], baseline=own["name"], digits=12).save(tmp_path, name="wide")
    far = {"interval": [0.123456789012345, 1.23456789012345], "bridges": [[-1.23456789012345e-5, 1 / 3], [0, 1 / 7]]}
    run(QUICK, n=[1, 2], sigma2=[1 / 3, 1 / 7], **far).save(tmp_path, name="headings")
    every = {
        "cells": ["interval", "mean", "exact"],
        "tolerance": 1e-7,
        "show": [*QUICK["show"], "distribution", "location"],
    }
    run(QUICK, n=[1, 2], bridges=[[0, 1], [0, "free"]], exact=True, layout="paper", **every).save(
        tmp_path, name="cells"
    )
    for count in (4, 5, 9):
        strategies = [[index / 10] for index in range(count)]
        run(QUICK, strategies=strategies, bridges=[[0, 0], [0, 1]], against="n").save(tmp_path, name=f"own{count}")
    done = compiled(tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr


@needs_pdflatex
@pytest.mark.parametrize("size", ["{361pt}{1pt}", "{1pt}{585pt}"])
def test_the_measurement_refuses_a_box_that_is_one_point_too_large(tmp_path, size):
    (tmp_path / "box.tex").write_text(rf"\noindent\rule{size}")
    assert "Overfull" in compiled(tmp_path).stderr


def test_a_split_table_has_each_cell_once_beside_its_label_and_under_its_heading():
    table = large_table()
    found = []
    for tabular in re.findall(r"\\toprule\n(.*?)\\bottomrule", as_latex(table), re.S):
        headings, _, *rows = (line.removesuffix(r" \\").replace("$", "").split(" & ") for line in tabular.splitlines())
        found += [(int(row[0]), *cell) for row in rows for cell in zip(headings[1:], map(int, row[1:]), strict=True)]
    expected = table.frame.melt("column 0").itertuples(index=False, name=None)
    assert sorted(found) == sorted(expected)


@given(st.lists(st.tuples(st.floats(-1e4, 1e4), st.floats(1e-6, 1e2)), min_size=1, max_size=5))
def test_the_ends_of_an_interval_have_the_same_decimals_which_show_its_width(intervals):
    for (low, width), decimals in zip(intervals, interval_decimals([one for _, one in intervals], None), strict=True):
        ends = interval(low, low + width, decimals).strip("[]").split(", ")
        assert len({len(end.partition(".")[2]) for end in ends}) == 1
        assert float(ends[1]) - float(ends[0]) == pytest.approx(width, rel=0.1)
        assert 10.0**-decimals > width / 20_000


def latex_of(tmp_path, config, **keys):
    run(config, name="a", **keys).save(tmp_path)
    return (tmp_path / "a.tex").read_text()


def test_section_4_has_the_papers_four_decimals_unless_digits_says_otherwise(tmp_path):
    assert len(re.findall(r"\[0\.\d{4}, 0\.\d{4}\]", latex_of(tmp_path, "section4"))) == 4
    in_full = (tmp_path / "a.csv").read_bytes()
    rows = re.findall(r"\$\[0\.\d, \d\.\d\]\$ & \$\d+\$ & (.*) \\\\", latex_of(tmp_path, "section4", digits=2))
    assert [re.sub(r"\d", "0", row) for row in rows] == ["$0.00$ & $[0.00, 0.00]$ & $0.00$"] * 4
    assert (tmp_path / "a.csv").read_bytes() == in_full


def test_digits_round_printed_results_but_not_settings():
    printed = repr(run(QUICK, n=2, bridges=[[0, 0.125], [0, 0.126]], show="errors", strategies="eqd", digits=1))
    assert [re.sub(r"\.\d ", " ", f"{line} ").split()[0] for line in printed.splitlines()[-2:]] == ["0.125", "0.126"]
    assert re.fullmatch(r"(0\.\d +){4}", printed.splitlines()[-1].split(maxsplit=3)[3] + " ")


def test_quotients_have_their_intervals_except_in_the_papers_layout(tmp_path):
    with_interval = r"\$(\d\.\d+)\\ \[(\d\.\d+), (\d\.\d+)\]\$"
    (shown,) = re.findall(with_interval, latex_of(tmp_path, QUICK, n=2, paths=500, show="quotients"))
    row = pd.read_csv(tmp_path / "a.csv").iloc[0]
    assert list(map(float, shown)) == pytest.approx([row.quotient, row.ci_low, row.ci_high], abs=5e-4)
    assert "[" not in latex_of(tmp_path, "table3", n=2, paths=50, exact=False)


def test_table_2_is_one_table_in_the_papers_layout_and_two_bands_otherwise(tmp_path):
    assert latex_of(tmp_path, "table2").count("toprule") == 1
    assert latex_of(tmp_path, "table2", layout=None).count("toprule") == 2


@pytest.mark.parametrize("count", [4, 5, 9])
def test_the_strategies_of_one_setting_are_never_parted(tmp_path, count):
    strategies = [{"name": f"s{index}x", "points": [index / 10]} for index in range(count)]
    latex = latex_of(
        tmp_path, QUICK, strategies=strategies, bridges=[[0, 0], [0, 1], [0, 2]], against="n", show="errors"
    )
    tabulars = re.findall(r"toprule(.*?)bottomrule", latex, re.S)
    assert all(f"s{index}x" in tabular for tabular in tabulars for index in range(count))
    assert sum(tabular.count("Bridge from") for tabular in tabulars) == 3
    for row in pd.read_csv(tmp_path / "a.csv").itertuples():
        assert re.search(rf"\[{row.ci_low:.2f}|\[{str(row.ci_low)[:4]}", latex)


def test_cells_chooses_what_a_cell_holds(tmp_path):
    def cell(**keys):
        latex = latex_of(tmp_path, "table2", n=2, strategies="eqd", bridges=[0, 1], layout=None, **keys)
        return [float(number) for number in re.findall(r"\d\.\d+", latex.partition("midrule")[2])]

    interval = cell()
    row = pd.read_csv(tmp_path / "a.csv").iloc[0]
    assert interval == pytest.approx([row.ci_low, row.ci_high], abs=5e-5)
    assert cell(cells="mean") == pytest.approx([row["mean"], row.se], abs=5e-5)
    assert cell(cells=["exact", "interval"]) == [0.252917, *interval]
    assert cell(cells="mean", paths=0) == [0.252917]
