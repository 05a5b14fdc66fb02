"""Readings beyond what can be measured, from the file to the answer."""

from math import isnan

import numpy as np
import pandas as pd
import pytest

from bridgemin import BridgeminWarning, estimate, read_points
from tests.support import ROOT, ignoring

REMARKED, SENSOR = ROOT / "tests/readings/logs/non-detects.csv", ROOT / "tests/files/exports/below-range.csv"
LOCAL = ("--model", "local")


def assay(cells, remarks=None):
    columns = {"date": pd.date_range("2026-01-05", periods=len(cells), freq="9D")}
    return pd.DataFrame(columns | ({"remark": remarks} if remarks else {}) | {"p": cells}).to_csv(index=False)


CELLS = ["0.9", "1.4", "<0.5", "0.8", "1.9", "<0.2", "0.7", "1.1"]


@pytest.mark.parametrize(
    ("rules", "taken"), [(["limit"], [0.5, 0.2]), (["half"], [0.25, 0.1]), (["<0.5=0.3", "limit"], [0.3, 0.2])]
)
def test_a_mean_is_that_of_the_file_with_the_substitutes_written_in(shell, rules, taken):
    shell.write("a.csv", assay(CELLS))
    shell.write("b.csv", assay([*CELLS[:2], taken[0], *CELLS[3:5], taken[1], *CELLS[6:]]))
    words = [word for rule in rules for word in ("--censored", rule)]
    question = [*LOCAL, "--mean", "--level", 1]
    ours, plain = shell.table("estimate", "a.csv", *words, *question), shell.table("estimate", "b.csv", *question)
    same = ["mean", "mean_low", "total_high", "time_below_1"]
    assert ours[same].equals(plain[same])
    assert ours[["observed", "median", "low", "high", "hdi_low", "hdi_high"]].isna().all(axis=None)
    assert shell("estimate", "a.csv", *words, *question).stderr.count("2 rows beyond the measurable range") == 1


def test_the_extreme_is_beyond_the_limit_on_that_side_and_in_those_periods_alone(shell):
    shell.write("a.csv", assay(CELLS))
    words = ["estimate", "a.csv", "--censored", "half", *LOCAL]
    assert "How low it went: below 0.2; a reading is '<0.2'" in shell(*words, "--plot", "a.png").stdout
    assert shell.table(*words, "--maximum")["median"][0] > 1.9
    assert shell.table(*words, "--per", "month")["median"].isna().tolist() == [True, True, False]
    assert "nan" not in shell(*words, "--per", "month", "--out", "out").stdout


def test_a_word_needs_a_stated_value_and_the_refusal_says_how(shell):
    assert "--censored Low=V" in shell.refusal("estimate", SENSOR)
    assert "--censored Low=V" in shell.refusal("estimate", SENSOR, "--censored", "limit")
    assert "--censored limit" in shell.refusal("estimate", shell.write("a.csv", assay(CELLS)))
    answer = shell("estimate", SENSOR, "--censored", "Low=39", "--level", 54, *LOCAL)
    assert "Lowest reading:  Low" in answer.stdout
    assert "only reflect the choice" not in answer.stderr
    assert "only reflect the choice of 39" in shell("estimate", SENSOR, "--censored", "Low=39", "--level", 35).stderr


def test_half_applies_only_below_and_only_to_a_positive_limit(shell):
    with pytest.warns(BridgeminWarning, match="measurable range"):
        values = read_points(shell.write("a.csv", assay(["3", ">400", "<2", "7"])), censored="half")
    assert values.tolist() == [3, 400, 1, 7]
    shell.write("b.csv", assay(["3", "<-40", "7"]))
    assert "b.csv:3" in shell.refusal("estimate", "b.csv", "--censored", "half")


@pytest.mark.parametrize("count", [1, 4, 16, 30])
def test_a_remark_means_what_the_cell_would_and_always_gets_a_warning(shell, count):
    values = np.random.default_rng(0).uniform(0.6, 2, 40).round(2)
    is_censored = np.random.default_rng(1).permutation(40) < count
    shell.write("remarked.csv", assay(np.where(is_censored, 0.5, values), list(np.where(is_censored, "<", ""))))
    shell.write("cells.csv", assay(np.where(is_censored, "<0.5", values.astype(str))))
    warning = shell("estimate", "remarked.csv", "--maximum", *LOCAL).stderr
    assert f"{count} row" in warning
    assert "--censored limit" in warning
    words = ["--censored", "half", "--mean", *LOCAL]
    assert shell.table("estimate", "remarked.csv", *words).equals(shell.table("estimate", "cells.csv", *words))


@ignoring(".*16 rows beyond the measurable range")
def test_python_gives_the_answer_of_the_command(shell):
    found = estimate(read_points(REMARKED, censored="half"), model="local", mean=True, floor=0)
    assert isnan(found.median)
    printed = shell("estimate", REMARKED, "--censored", "half", "--mean", "--floor", 0, *LOCAL).stdout
    assert found.summary() == printed.rstrip()


def test_each_series_has_its_own_censored_rows(shell):
    rows = [
        f"{day},{site},{cell}" for day, cell in enumerate(CELLS) for site, cell in (("a", cell), ("b", day % 3 + 1))
    ]
    shell.write("a.csv", "\n".join(["t,site,x", *rows]))
    found = shell.table("estimate", "a.csv", "--by", "site", "--censored", "limit", *LOCAL)
    assert found["median"].isna().tolist() == [True, False]


def test_a_measured_value_is_not_censored_because_it_equals_a_substitute(shell):
    shell.write("a.csv", assay(["0.9", "0.5", "0.8", "1.2", "<0.5", "0.7", "<0.1", "1"]))
    words = ["estimate", "a.csv", *LOCAL, "--censored"]
    assert shell.table(*words, "limit", "--until", "2026-02-01").observed[0] == 0.5
    same = [*words, "<0.5=0", "--censored", "<0.1=0"]
    assert "Lowest reading:  <0.1" in shell(*same, "--since", "2026-02-15").stdout


def test_a_high_limit_hides_no_measured_value(shell):
    words = ["estimate", shell.write("a.csv", assay(["0.9", "0.3", "<5", "0.8", "1.1"])), *LOCAL, "--censored", "limit"]
    assert "How low it went: 0.3 or below" in shell(*words).stdout
    assert "the maximum only reflects that choice" in shell(*words, "--maximum").stderr


@pytest.mark.parametrize("cell", ["", "0"])
def test_a_remark_without_a_limit_needs_a_stated_value(shell, cell):
    shell.write("a.csv", assay(["0.9", cell, "1.2", "0.8", "1.1"], ["", "ND", "", "", ""]))
    assert "--censored ND=V" in shell("estimate", "a.csv", *LOCAL, "--censored", "half").stderr
    assert shell.table("read", "a.csv", "--censored", "ND=0.1").x.tolist() == [0.9, 0.1, 1.2, 0.8, 1.1]


def test_a_remark_leaves_the_other_columns_alone(shell):
    rows = ["12,,0.3", "19,<,0.1", "15,,0.4", "18,,0.3", "19,<,0.1", "14,,0.2"]
    shell.write("a.csv", "date,flow,remark,p\n" + "".join(f"2026-01-0{n + 1},{row}\n" for n, row in enumerate(rows)))
    words = ["--value", "p", "--guide-value", "flow", "--weighted", "--averaged", "start", "--censored", "half"]
    assert shell.table("estimate", "a.csv", *words).total[0] == pytest.approx(3.6 + 0.95 + 6 + 5.4 + 0.95 + 2.8)


@ignoring("")
def test_the_marks_outlast_a_cut_and_a_change_of_units_or_zone(shell):
    values = read_points(shell.write("a.csv", assay(CELLS)), censored="half", timezone="UTC")
    assert "below 0.2" in estimate(values[3:].tz_convert("Asia/Tokyo"), model="local").summary()
    assert "below the range" in estimate(1000 * values, model="local").summary()
    assert not isnan(estimate(values.drop(values.index[[2, 5]]), model="local").median)
