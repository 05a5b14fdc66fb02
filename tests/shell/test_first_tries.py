"""The commands that a new user of the experiments is likely to type first."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from bridgemin import design, expected_error, read_points, run
from bridgemin.experiments.catalogue import EXPERIMENTS
from tests.support import ROOT

QUICK = ["--set", "n=2", "--paths", 50]


def test_the_help_has_the_five_first_and_options_in_sections(shell):
    assert re.findall(r"(?m)^  ([a-z][a-z-]+)  ", shell("--help").stdout)[:5] == list(EXPERIMENTS)
    sections = dict(re.findall(r"(?ms)^([A-Z][a-z ]+):\n(.*?)(?:\n\n|\Z)", shell("estimate", "--help").stdout))
    assert list(sections) == ["Question", "Model", "Reading the file", "Output", "Workers"]
    for option, text in zip(["--level", "--floor", "--decimal", "--format", "--jobs"], sections.values(), strict=True):
        assert option in text


def test_a_packaged_config_is_found_by_its_name_unless_a_file_has_that(shell):
    by_path = shell("compare-strategies", ROOT / "configs/table2.yaml", *QUICK).stdout
    Path("table2").mkdir()
    assert shell("compare-strategies", "table2", *QUICK).stdout == by_path
    assert set(shell.table("compare-strategies", "beyond/adaptive", *QUICK).strategy) == {"eqp", "adaptive"}
    assert len(shell.table("prob-interval", "section3.2a")) == 3
    shell.write("figure2", "points: [[0, 5], [1, 5]]\nsamples: 10\n")
    assert shell.table("sim-min", "figure2").exact[0] > 4


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("compare-strategies tabel2", "no file or packaged config 'tabel2'; did you mean 'table2'?"),
        ("compare-strategies table2.yaml", "did you mean 'table2'?"),
        ("sim-min table2", "run it with 'bridgemin compare-strategies'"),
        ("sim-min mine.csv", "no file or packaged config 'mine.csv'\n"),
        ("sim-min --set file=a.csv", "it belongs inside points"),
        ("reproduce --set hurst=0.3", "it belongs inside model"),
        ("ou-sensitivity --set models.0.paths=2", "it belongs beside models"),
    ],
)
def test_a_near_miss_is_pointed_the_right_way(shell, words, message):
    assert message in shell.refusal(*words.split())


def test_the_papers_words_for_strategies_give_the_same_as_the_short_names(shell):
    def table(strategies, baseline, also):
        settings = f"strategies={strategies}", f"baseline={baseline}", f"also_sample={also}", "show=quotients"
        return shell("compare-strategies", *QUICK, *(word for one in settings for word in ("--set", one))).stdout

    assert table("[Equidistant, random]", "equidistant", "equiprobable") == table("[eqd, rnd]", "eqd", "eqp")
    assert shell("design", "-n", 2, "--strategy", "equiprobable").stdout == (
        shell("design", "-n", 2, "--strategy", "eqp").stdout
    )
    assert design(2, strategy="equidistant") == pytest.approx([1 / 3, 2 / 3])
    assert expected_error("random", n=4) == expected_error("rnd", n=4)


def test_a_strategy_of_ones_own_may_still_have_such_a_name():
    own = {"name": "random", "points": [0.5]}
    quotients = run("compare-strategies", strategies=["eqp", own], baseline="random", n=1, paths=0).tables["quotients"]
    assert list(quotients.baseline) == ["random"]


@pytest.mark.parametrize(
    ("command", "setting", "column", "values"),
    [
        ("compare-strategies", "beta=[1, 2]", "beta", {1, 2}),
        ("compare-strategies", "beta=2", "beta", {2}),
        ("compare-strategies", "hurst=0.3", "n", {2}),
    ],
)
def test_a_key_of_a_model_is_told_where_it_belongs_and_that_works(shell, command, setting, column, values):
    advice = shlex.split(shell.refusal(command, "--set", setting).partition("or give ")[2])
    assert set(shell.table(command, *advice, *QUICK)[column]) == values


def test_no_line_of_a_result_reads_as_a_failure(shell):
    assert not re.search(r"(?mi)^(error|warning|fail)", shell("compare-strategies", "table4", *QUICK).stdout)


def test_verify_says_in_one_line_what_is_missing_and_partial_checks_the_rest(shell):
    Path("one").mkdir()
    assert "has none of the paper's tables" in shell("verify", "one", "--partial", status=1).stdout
    shell("compare-strategies", "table2", "--out", "one")
    for against in ([], ["--against", ROOT / "results"]):
        (failure,) = re.findall(r"(?m)^FAIL .*", shell("verify", "one", *against, status=1).stdout)
        assert re.fullmatch(r"FAIL one lacks \d+ files: example3.1, figure1, .*; --partial checks only .*", failure)
        assert "Not checked, since one lacks" in shell("verify", "one", *against, "--partial", "--strict").stdout

    shell("compare-strategies", "table2", "--sigma2", 1.3, "--out", "one")
    (Path("one") / "table2.tex").unlink()
    for against, wrong in (([], "the centre is not the paper's"), (["--against", ROOT / "results"], "n = 2, mean")):
        printed = shell("verify", "one", *against, "--partial", status=1).stdout
        assert wrong in printed
        assert "table2.tex: the file is missing" in printed


@pytest.mark.parametrize("experiment", ["prob-interval", "sim-min", "sim-argmin"])
def test_run_gives_dates_as_dates_and_still_saves_them_as_text(shell, experiment):
    file = ROOT / "configs/examples/readings.csv"
    report = run(experiment, points=str(file), timezone="Europe/Berlin", sigma2="local", samples=200)
    spans = report.tables["histogram" if experiment == "sim-argmin" else "intervals"]
    assert spans.t_left[0] == read_points(file, timezone="Europe/Berlin").index[0]
    assert str(spans.t_right.dt.tz) == "Europe/Berlin"
    report.save("out")
    assert any("2026-03-02T00:00:00+01:00," in path.read_text() for path in Path("out").glob("*.csv"))


def test_sets_keep_their_own_kinds_of_time():
    sets = {"dated": [["2026-01-01", 0], ["2026-01-03", 1]], "plain": [[0, 0], [2, 1]]}
    assert list(run("prob-interval", sets=sets).table.t_right) == [pd.Timestamp("2026-01-03"), 2]
