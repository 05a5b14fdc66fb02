"""What a researcher needs for a study of their own: make, names, sweeps, figures and the raw draws."""

import json
import os
import pickle
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bridgemin import BridgeminWarning, ConditionedBridge, limits, run
from bridgemin.experiments.comparison.curves import OWN_LOOKS, looks_of
from bridgemin.outputs.folder import figures_of
from tests.support import ROOT

COMPARE = {"experiment": "compare-strategies", "n": 2, "paths": 0, "show": "errors"}
ENDS = [[0, 0], [0, 0.5], [0, 1], [0, 2], [0, 4]]
POINTS = {"t": [0, 0.4, 1], "x": [0, 0.3, 0.1]}
FALSE_ALARM = 1e-6

pytestmark = pytest.mark.filterwarnings("ignore:too few paths")


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_the_manuals_makefile_runs_any_experiment_and_remembers_a_failure(shell):
    shell.write("Makefile", re.search(r"```make\n(.*?)```", (ROOT / "docs/study.md").read_text(), re.S)[1])
    shell.write("sweep.yaml", json.dumps(COMPARE))
    shell.write("low.yaml", "{experiment: sim-min, points: [[0, 0], [1, 1]], show: summary}")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

    def make(*words):
        environment = os.environ | {"PATH": path, "MAKEFLAGS": ""}
        return subprocess.run(["make", *words], env=environment, capture_output=True).returncode

    shell("run", "sweep.yaml", "--out", "out")
    first = {file: file.read_bytes() for file in Path("out").glob("sweep*")}
    for file in first:
        os.utime(file, (1e9, 1e9))
    assert [make("--question"), make(), make("--question")] == [1, 0, 0]
    assert {file: file.read_bytes() for file in first} == first
    assert min(file.stat().st_mtime for file in first) > 1e9

    Path("out/low.csv").write_text("edited")
    os.utime("out/verified", (1e9, 1e9))
    assert [make(), make("--question")] == [2, 1]

    # The manual's way to drop a run.
    for file in (Path("low.yaml"), *Path("out").glob("low.*")):
        file.unlink()
    manifest = json.loads(Path("out/manifest.json").read_text())
    del manifest["runs"]["low"]
    Path("out/manifest.json").write_text(json.dumps(manifest))
    assert [make(), make("--question")] == [0, 0]


def test_run_gives_each_config_the_files_of_its_own_command_also_with_workers(shell):
    shell("run", "figure1", "figure3", "table3", "--set", "n=2", "--seed", 5, "--jobs", 2, "--out", "together")
    shell("prob-interval", "figure1", "--seed", 5, "--out", "apart")
    shell("sim-argmin", "figure3", "--seed", 5, "--out", "apart")
    shell("compare-strategies", "table3", "--set", "n=2", "--seed", 5, "--out", "apart")
    together, apart = (
        {file.name: file.read_bytes() for file in Path(name).glob("[ft]*")} for name in ("together", "apart")
    )
    assert together == apart
    assert len(together) == 10


def test_every_plot_can_be_sent_to_the_process_that_draws(shell):
    shell.write("a.csv", "t,x\n2026-01-01,1\n2026-01-03,2\n2026-01-04,1.5\n")
    plots = ["error-plot", "quotient-plot", "distribution-plot", "limit-plot"]
    runs = [run(kind, points="a.csv", sigma2=0.3) for kind in ("prob-interval", "sim-min", "sim-argmin")]
    runs.append(run("compare-strategies", n=[1, 2, 3, 4], show=plots))
    figures = [figure for one in runs for figure in figures_of(one._report).values()]
    assert len(pickle.loads(pickle.dumps(figures))) == 9


def test_run_refuses_before_it_writes(shell):
    Path("other").mkdir()
    for name in ("a.yaml", "other/A.yaml", "a-quotients.yaml"):
        shell.write(name, json.dumps(COMPARE | {"show": ["errors", "quotients"]}))
    for words, message in {
        ("a.yaml", "other/A.yaml"): "are both named 'a'",
        ("a.yaml", "a-quotients.yaml"): "would both write a-quotients.csv",
        ("a.yaml", shell.write("b.yaml", "n: 2")): "b.yaml:1: experiment: this key is required",
        ("a.yaml", "figure2", "--set", "pathz=2"): "paths",
    }.items():
        assert message in shell.refusal("run", *words, "--out", "out")
    assert not list(Path("out").glob("*.csv"))


def test_paths_with_another_variance_than_strategies_assume_have_another_label():
    same, other = (
        run("ou-sensitivity", strategies="eqp", n=8, paths=2, show=["errors", "draws", "location"], **keys).tables
        for keys in ({"beta": 0.01, "sigma2": 2}, {"models": [{"beta": 0.01, "sigma2": 2}]})
    )
    assert [same["errors"].exact[0], other["errors"].exact[0]] == pytest.approx([0.209558, 0.218751], abs=1e-6)
    for name, table in other.items():
        assert list(table) == [*same[name], "assumed_sigma2"]
        assert set(table.assumed_sigma2) == {1}


def test_a_list_for_hurst_is_said_to_be_a_mixture():
    def notes(hurst):
        return run(COMPARE, model={"name": "fractional", "hurst": hurst}, paths=0, show="errors").notes

    with pytest.warns(BridgeminWarning, match="no exact value"):
        (note,), none = notes([0.3, 0.7]), notes(0.3)
    assert "is one model" in note
    assert "to sweep it, list a model for each value" in note
    assert not none
    with pytest.raises(ValueError, match="to sweep it"):
        notes([0.3, 0.5, 0.7])


def test_a_sweep_that_is_too_large_is_refused_before_it_is_built(monkeypatch):
    monkeypatch.setattr("bridgemin.experiments.comparison.cells._distinct_path_models", None)
    with pytest.raises(ValueError, match="12,000,000 cells"):
        run("ou-sensitivity", beta=range(1000), sigma2=range(1, 1001))


def test_named_runs_share_a_folder_and_their_manifest_repeats_them(tmp_path):
    run(COMPARE, name="first").save(tmp_path)
    run(COMPARE, name="first", n=3).save(tmp_path, name="second")
    assert [pd.read_csv(tmp_path / f"{name}.csv").n[0] for name in ("first", "second")] == [2, 3]
    config = json.loads((tmp_path / "manifest.json").read_text())["runs"]["second"]["config"]
    run(config).save(tmp_path / "again")
    assert (tmp_path / "again/second.csv").read_bytes() == (tmp_path / "second.csv").read_bytes()


def test_an_unnamed_run_warns_before_it_replaces_another(tmp_path):
    run(COMPARE).save(tmp_path)
    run(COMPARE).save(tmp_path)
    with warnings.catch_warnings(action="error"), pytest.raises(BridgeminWarning, match="give save a name"):
        run(COMPARE, n=3).save(tmp_path)
    assert pd.read_csv(tmp_path / "compare-strategies.csv").n[0] == 2


def test_the_shell_warns_of_that_too_but_not_of_an_edited_config(shell):
    words = ["compare-strategies", "--paths", 0, "--set", "show=errors", "--set", "strategies=eqd", "--out", "out"]
    assert "Warning" not in shell(*words, "--set", "n=2").stderr
    assert "--set name=NAME" in shell(*words, "--set", "n=3").stderr
    for n in (2, 3):
        config = shell.write("a.yaml", json.dumps(COMPARE | {"n": n}))
        assert "Warning" not in shell("compare-strategies", config, "--out", "out").stderr


@pytest.mark.parametrize("name", ["../up", "a\\b", ".hidden", " ", "a\nb", "c:d", "x" * 201, 1.5])
def test_a_name_that_cannot_name_files_is_refused(tmp_path, name):
    with pytest.raises(ValueError, match="name"):
        run(COMPARE, name=name)
    with pytest.raises(ValueError, match="name"):
        run(COMPARE).save(tmp_path, name=name)


@pytest.mark.parametrize("command", ["reproduce", "sim-min"])
def test_several_runs_cannot_take_one_name(shell, command):
    assert "keep their own names" in shell.refusal(command, "--set", "name=mine")


@pytest.mark.parametrize(
    "sweep",
    [
        {"experiment": "ou-sensitivity", "beta": [1, 4], "sigma2": [1, 2]},
        {"experiment": "ou-sensitivity", "models": {"beta": [1, 4]}, "sigma2": [1, 2]},
        {"experiment": "compare-strategies", "model": {"name": "ou", "beta": [1, 4]}, "sigma2": [1, 2]},
    ],
)
def test_a_sweep_has_the_rows_of_its_separate_runs(sweep):
    common = {"n": 2, "paths": 50, "strategies": ["eqd", "eqp"], "exact": False}
    separate = [
        run("ou-sensitivity", models={"beta": beta}, sigma2=sigma2, **common).table
        for sigma2 in (1, 2)
        for beta in (1, 4)
    ]
    pd.testing.assert_frame_equal(run(sweep, **common).table, pd.concat(separate, ignore_index=True))


def test_rows_that_differ_only_in_the_assumed_variance_are_told_apart():
    keys = {"model": {"name": "brownian", "sigma2": 1}, "strategies": ["eqp", "eqd"], "show": "quotients"}
    table = run(COMPARE, sigma2=[1, 4], **keys).table
    assert table.assumed_sigma2.tolist() == [1, 4]
    assert table.exact.tolist() == [run(COMPARE, sigma2=one, **keys).table.exact.item() for one in (1, 4)]


def test_beta_stands_in_place_of_models(shell):
    small = ["--set", "n=1", "--paths", 0, "--set", "strategies=eqd"]
    shell("ou-sensitivity", "table5a", "--set", "beta=[1, 2]", *small, "--out", "out")
    config = json.loads(Path("out/manifest.json").read_text())["runs"]["table5a"]["config"]
    assert run(config).table.beta.tolist() == [1, 2]
    with pytest.raises(ValueError, match="beta or models, not both"):
        run({"experiment": "ou-sensitivity", "beta": 1, "models": {"beta": 2}})


def first_column(folder):
    rows = re.findall(r"(?m)^(.+?) & \$", (folder / "compare-strategies.tex").read_text())
    return list(dict.fromkeys(row.strip("$") for row in rows))


@pytest.mark.parametrize(
    ("keys", "panels", "down"),
    [
        ({"bridges": ENDS}, 1, ["0", "0.5", "1", "2", "4"]),
        ({"bridges": ENDS, "sigma2": [1, 2]}, 2, ["0", "0.5", "1", "2", "4"]),
        ({"bridges": ENDS[:3], "sigma2": [1, 2], "against": "sigma2"}, 3, ["1", "2"]),
        ({"bridges": ENDS[:3], "n": [2, 3]}, 3, ["2", "3"]),
        ({"model": ["brownian", {"name": "ou", "beta": 4}]}, 1, ["brownian", "ou beta=4"]),
    ],
)
def test_plots_and_latex_run_along_the_setting_that_varies(tmp_path, keys, panels, down):
    keys = {"strategies": "eqd"} | keys
    run(COMPARE, **keys).save(tmp_path)
    assert first_column(tmp_path) == down
    report = run(COMPARE, **keys, show=["errors", "error-plot"])
    figure = report.plot()
    assert len(figure.axes) == panels
    drawn = np.concatenate([axes.lines[0].get_ydata() for axes in figure.axes])
    assert sorted(drawn) == sorted(report.table.exact)


def test_a_figure_suits_a_journal(tmp_path):
    report = run(COMPARE, bridges=ENDS[:2], n=[2, 8], strategies=["eqd", "eqp"], show="error-plot")
    left, right = report.plot().axes
    assert (left.get_xlim(), left.get_ylim()) == (right.get_xlim(), right.get_ylim())
    n, error = np.log(right.lines[-1].get_data())
    assert np.diff(error) / np.diff(n) == pytest.approx(-0.5)

    (alone,) = run(COMPARE, strategies="eqp", show="error-plot").plot().axes[0].lines
    assert (alone.get_color(), alone.get_marker()) == (left.lines[1].get_color(), left.lines[1].get_marker())

    report.save(tmp_path)
    pdf = (tmp_path / "compare-strategies.pdf").read_bytes()
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf


def test_a_strategy_of_ones_own_keeps_its_look_and_shares_it_with_no_other():
    assert looks_of(["mine"])["mine"] == looks_of(["eqd", "direct", "mine"])["mine"]
    assert len(set(looks_of(map(str, range(len(OWN_LOOKS)))).values())) == len(OWN_LOOKS)


def test_the_draws_of_a_comparison_are_those_behind_its_tables():
    keys = {"n": [2, 300], "paths": 1000, "sigma2": 4, "exact": False, "subtract": "path"}
    tables = run(COMPARE, **keys, show=["errors", "quotients", "draws"]).tables
    pd.testing.assert_frame_equal(tables["errors"], run(COMPARE, **keys).table)
    draws = tables["draws"]
    assert list(draws) == [*list(tables["errors"])[:9], "path", "error", "location_error"]
    errors = draws.groupby(["strategy", "n"]).error
    assert errors.mean().tolist() == pytest.approx(tables["errors"]["mean"].tolist(), rel=1e-12)
    assert errors.sem().tolist() == pytest.approx(tables["errors"].se.tolist(), rel=1e-9)
    # The quotient's standard error depends on which errors share a path.
    paired, quotient = draws[draws.n == 300].pivot(index="path", columns="strategy").error, tables["quotients"].iloc[1]
    assert (paired.eqd - quotient.quotient * paired.rnd).sem() / paired.rnd.mean() == pytest.approx(quotient.se)


@pytest.mark.parametrize(
    ("experiment", "column", "law", "maximum"),
    [
        ("sim-min", "minimum", "minimum", False),
        ("sim-min", "maximum", "maximum", True),
        ("sim-argmin", "t", "argmin", False),
    ],
)
def test_raw_draws_follow_the_exact_law(experiment, column, law, maximum):
    points = {"t": [5, 5.8, 7], "x": [1, 1.3, 1.1]}
    table = run(experiment, points=points, maximum=maximum, samples=3000, show="draws").table
    assert len(table) == 3000
    for sigma2, fits in ((1, True), (0.1, False)):
        exact = getattr(ConditionedBridge(**points, sigma2=sigma2), law)
        assert (stats.kstest(table[column], exact.cdf).pvalue > FALSE_ALARM) == fits


def test_draws_of_a_time_are_dates_and_only_the_first_are_printed():
    report = run("sim-argmin", points={"t": ["2026-01-01", "2026-01-03"], "x": [0, 0]}, samples=100, show="draws")
    assert report.table.t.between("2026-01-01", "2026-01-03").all()
    assert report.table.t.nunique() > 90
    assert repr(report).count("2026-01") == 12


@pytest.mark.parametrize(
    ("config", "key", "most"),
    [(COMPARE, "paths", 150), ({"experiment": "sim-argmin", "points": POINTS}, "samples", 300)],
)
def test_the_number_of_draws_is_limited(monkeypatch, config, key, most):
    monkeypatch.setattr(limits, "KEPT_DRAWS", 300)
    assert len(run(config, show="draws", **{key: most}).table) == 300
    with pytest.raises(ValueError, match=f"{key}: show: draws .* the limit is 300"):
        run(config, show="draws", **{key: most + 1})


def test_the_second_result_of_example_3_1():
    table = run("example3.1b").table
    lengths = table.set.str.removeprefix("l = ").astype(float)
    assert table.probability.tolist() == pytest.approx((1 / (2 * lengths + 1)).tolist(), abs=1e-12)
