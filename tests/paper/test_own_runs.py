"""`verify` on a user's own folder. Each run that must pass has a false-alarm rate of 0.1%, and a fixed seed."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bridgemin
from bridgemin.outputs.manifest import digest
from bridgemin.paper.verify.own_tables import p_value_of_counts, p_value_of_mean
from bridgemin.paper.verify.stored_runs import stored_runs
from tests.paper.support import RESULTS

pytestmark = pytest.mark.filterwarnings("ignore::bridgemin.errors.BridgeminWarning")

POINTS = {"points": [[0, 1], [0.2, 1.3], [1, 1.2]]}
ERRORS = {"experiment": "compare-strategies", "n": [2, 8], "show": ["errors", "quotients"]}
MINIMUM = POINTS | {"experiment": "sim-min", "level": 0.5, "show": ["summary", "intervals", "histogram"]}
LOCATION = POINTS | {"experiment": "sim-argmin", "show": "histogram"}
METHODS = POINTS | {"experiment": "prob-interval", "method": ["exact", "simulation", "riemann-random"], "repeats": 3}
METHODS |= {"show": ["costs", "intervals"]}


def save(config, **keys):
    bridgemin.run(config, **keys).save("out")


def change_manifest(change):
    path = Path("out/manifest.json")
    manifest = json.loads(path.read_text())
    for run in manifest["runs"].values():
        change(run)
    path.write_text(json.dumps(manifest))


def forge(name, change):
    """Edit a table, and put its new digest into the manifest."""
    path = Path("out", name)
    frame = pd.read_csv(path)
    change(frame)
    frame.to_csv(path, index=False)
    change_manifest(lambda run: run["files"].update({name: digest(path.read_bytes())}))


def moved(column, row, errors):
    """Move a figure, together with its interval, by this many standard errors."""

    def change(frame):
        error = (frame.ci_high[row] - frame.ci_low[row]) / (2 * 1.96)
        frame.loc[row, [column, "ci_low", "ci_high"]] += errors * error

    return change


def raised(row, **amounts):
    def change(frame):
        frame.loc[row, list(amounts)] += list(amounts.values())

    return change


def repeat_a_row(frame):
    frame.loc[len(frame)] = frame.loc[0]


def leaning(frame):
    """Move a few draws out of each of the early bins, too few for any one bin to show."""
    frame["count"] += np.repeat([-80, 80], 5)
    frame["frequency"] = frame["count"] / 10_000


# The config, the end of the table's name, the edit, and the failure that must follow.
FORGERIES = {
    "mean up": (ERRORS, "", moved("mean", 0, 6), "eqd, n = 2: it is not the exact value"),
    "mean down": (ERRORS, "", moved("mean", 3, -6), "rnd, n = 8: it is not the exact value"),
    "mean alone": (ERRORS, "", raised(1, mean=1e-5), "its interval is not that of its mean"),
    "mean a little": (ERRORS, "", moved("mean", 3, 0.01), "n = 8: the quotient is not that of the means"),
    "quotient": (ERRORS, "-quotients", moved("quotient", 1, 6), "it is not the exact value"),
    "exact error": (ERRORS, "", raised(2, exact=1e-6), "rnd, n = 2, exact: "),
    "blank mean": (ERRORS, "", raised(2, mean=np.nan), "rnd, n = 2: its interval"),
    "extra row": (ERRORS, "", repeat_a_row, "the row is missing from a fresh computation"),
    "lost column": (ERRORS, "", lambda frame: frame.pop("se"), "has no column se"),
    "mean minimum": (MINIMUM, "", moved("estimate", 0, -6), "statistic = mean"),
    "quantile": (MINIMUM, "", moved("estimate", 4, 6), "statistic = q0.25"),
    "level": (MINIMUM, "", moved("estimate", 7, 6), "statistic = P(min <= 0.5)"),
    "interval": (MINIMUM, "-intervals", raised(0, count=300, frequency=0.03), "a count is not the exact law's"),
    "exact bar": (MINIMUM, "-histogram", raised(5, exact=1e-6), "exact: "),
    "frequency": (LOCATION, "", raised(0, frequency=0.001), "the frequencies are not those of the counts"),
    "lean": (LOCATION, "", leaning, "they lean to one side"),
    "exact method": (METHODS, "-intervals", raised(0, probability=1e-6), "probability: "),
}


@pytest.mark.parametrize(("config", "table", "change", "message"), FORGERIES.values(), ids=FORGERIES)
def test_a_run_passes_until_it_is_forged(shell, config, table, change, message):
    save(config)
    shell("verify", "out")
    forge(f"{config['experiment']}{table}.csv", change)
    checks = json.loads(shell("verify", "out", "--format", "json", status=1).stdout)["checks"]
    assert any(message in check["messages"][0] for check in checks if check["status"] == "failed")


def wobble(t, x0, x1, count, rng):
    return x0 + (x1 - x0) * t + rng.normal(size=(count, 1)) * t * (1 - t)


UNTESTED = {
    "2 rows of compare-strategies.csv: not tested, as there are too few": ERRORS | {"paths": 20, "n": 2},
    "not tested, as a grid biases": {"experiment": "ou-sensitivity", "models": [{"beta": 1}], "n": 3, "grid": 4},
    "not tested, as the run has a Python function": ERRORS | {"model": [{"function": wobble, "grid": 6}], "n": 2},
    "1 row of sim-min.csv: not tested, as rare draws may decide a std under log": MINIMUM
    | {"log": True, "points": [[0, 1], [1, 2]]},
    "sim-min.csv: not tested, as the run has": MINIMUM | {"show": "draws", "samples": 10},
    "4 rows of prob-interval-intervals.csv: not tested": METHODS,
}


@pytest.mark.parametrize("message", UNTESTED)
def test_what_is_not_tested_is_reported_and_fails_under_strict(shell, message):
    save(UNTESTED[message])
    assert message in shell("verify", "out", "--strict", status=1).stdout
    assert "Not tested: " in shell("verify", "out").stdout


def test_a_sample_that_missed_the_long_tail_is_judged_by_new_paths(shell):
    def unlucky(frame):
        """Three true standard errors too low, with a standard error of its own that is half the true one."""
        mean, error = frame.exact[0] - 3 * frame.se[0], frame.se[0] / 2
        margin = stats.t.ppf(0.975, 999) * error
        frame.loc[0, ["mean", "se", "ci_low", "ci_high"]] = mean, error, mean - margin, mean + margin

    save(ERRORS, show="errors")
    forge("compare-strategies.csv", unlucky)
    shell("verify", "out")


def test_figures_without_an_exact_value_are_untested_and_the_others_are_tested(shell):
    def middle(f, n, rng):
        f(0.5)

    models = ["brownian", {"name": "fractional", "hurst": 0.3, "grid": 6}]
    save(ERRORS, strategies=["eqd", middle], model=models, n=2, paths=200, show="errors")
    result = shell("verify", "out")
    assert "Of 1 comparison of simulated with exact values, 1 agree" in result.stdout
    assert "3 rows of compare-strategies.csv: not tested, as no exact value is known" in result.stderr
    shell("verify", "out", "--strict", status=1)
    forge("compare-strategies.csv", moved("mean", 0, 8))
    shell("verify", "out", status=1)


def test_a_sweep_with_draws(shell):
    models = ["brownian", {"name": "ou", "beta": 1, "sigma2": 2}]
    keys = {"name": "sweep", "against": "sigma2", "digits": 3, "show": ["draws", "errors"]}
    save(ERRORS, model=models, sigma2=[1, 3], n=2, strategies="eqd", paths=300, **keys)
    result = shell("verify", "out")
    assert "Of 4 comparisons of simulated with exact values, 4 agree" in result.stdout
    assert "Not tested: sweep.csv." in result.stdout
    forge("sweep-errors.csv", moved("mean", 3, -9))
    assert "assumed_sigma2 = 3.0: it is not" in shell("verify", "out", status=1).stdout


def test_a_long_simulation_is_not_repeated(shell):
    save(MINIMUM, show="histogram")
    change_manifest(lambda run: run["config"].update(samples=10**11))
    assert "a count is not the exact law's" in shell("verify", "out", status=1).stdout


def test_points_from_a_file_count_only_while_they_are_the_same(shell, monkeypatch):
    points = Path(shell.write("points.csv", "t,x\n0,1\n1,2\n2,1.5\n")).resolve()
    save(LOCATION, points="points.csv")
    monkeypatch.chdir("out")
    shell("verify", ".", "--strict")
    points.write_text("t,x\n0,1\n1,0\n2,1.5\n")
    assert "not tested, as its points have changed" in shell("verify", ".").stderr
    points.unlink()
    shell("verify", ".", "--strict", status=1)


def test_of_other_commands_the_files_are_checked(shell):
    shell("estimate", shell.write("a.csv", "t,x\n0,1\n1,2\n2,1.5\n"), "--sigma2", 1, "--out", "out")
    assert "Nothing else is checked in estimate.csv" in shell("verify", "out", "--strict").stdout
    Path("out/estimate.csv").write_text("edited")
    shell("verify", "out", status=1)


def test_an_own_run_may_have_the_name_of_one_of_the_papers(shell):
    config = shell.write("table2.yaml", "experiment: compare-strategies\nn: [3, 5]\nshow: errors\n")
    shell("compare-strategies", config, "--out", "out")
    assert "with the paper" not in shell("verify", "out", "--strict").stdout
    assert {run.is_the_papers for run in stored_runs(RESULTS)} == {True}


def test_an_own_run_beside_the_papers_is_tested_too(shell):
    shutil.copytree(RESULTS, "out")
    save(ERRORS)
    forge("compare-strategies.csv", moved("mean", 0, 8))
    printed = shell("verify", "out", status=1).stdout
    assert "6 show known errata and 0 fail" in printed
    assert "FAIL compare-strategies.csv, model = brownian" in printed


@pytest.mark.parametrize(("count", "total", "chance"), [(0, 50, 0.2), (3, 100, 1e-4), (9, 9, 0.5), (480, 1000, 0.5)])
def test_the_p_value_of_a_count_is_binomial(count, total, chance):
    tail = min(stats.binom.cdf(count, total, chance), stats.binom.sf(count - 1, total, chance))
    assert p_value_of_counts(count, total, chance) == pytest.approx(2 * tail, rel=1e-4)


def test_the_larger_standard_error_keeps_the_rate_for_skewed_draws():
    draws = np.random.default_rng(1).exponential(size=(20_000, 30))
    samples = list(zip(np.abs(draws.mean(axis=1) - 1), stats.sem(draws, axis=1), strict=True))
    most = stats.binom.isf(1e-6, len(samples), 1e-3)
    assert sum(p_value_of_mean(distance, 30, own, 30**-0.5) < 1e-3 for distance, own in samples) <= most
    assert sum(p_value_of_mean(distance, 30, own) < 1e-3 for distance, own in samples) > most


WHOLE = {"experiment": "compare-strategies", "bridges": [[0, 2], [0, "free"]], "sigma2": 3, "n": 3, "name": "a"}
WHOLE |= {"paths": 4000, "tolerance": 0.5, "show": ["distribution", "location"]}


def test_a_distribution_is_recomputed_and_tested(shell):
    save(WHOLE)
    printed = shell("verify", "out").stdout
    assert "Of 10 comparisons of simulated with exact values, 10 agree" in printed
    assert "Not tested: 10 rows of a.csv, a-location.csv" in printed
    forge("a.csv", raised(12, exact=1e-5))
    assert "x1 = , strategy = eqd, n = 3, exact:" in shell("verify", "out", status=1).stdout


@pytest.mark.parametrize(("row", "name"), list(enumerate(["std", "rms", "median", "q0.95", "above_0.5"], 10)))
def test_a_wrong_statistic_of_a_distribution_fails(shell, row, name):
    save(WHOLE)
    forge("a.csv", moved("estimate", row, 8))
    assert f"statistic = {name}: it is not the exact value" in shell("verify", "out", status=1).stdout


def test_one_figure_that_cannot_be_tested_does_not_stop_the_rest(shell, monkeypatch):
    save({"experiment": "sim-min", "points": [[0, 1e5], [1, 1.01e5]]})
    assert "Not tested" not in shell("verify", "out").stdout

    def refusing(self, moments):
        raise bridgemin.AccuracyError("it is too narrow")

    monkeypatch.setattr("bridgemin.core.bridge.laws.law.Law.stats", refusing)
    result = shell("verify", "out")
    assert "1 row of sim-min.csv: not tested, as its sampling error is not known: it is too narrow" in result.stderr
    assert "Of 8 comparisons of simulated with exact values, 8 agree" in result.stdout


def test_another_config_is_named_as_the_cause_of_a_few_lines_a_file(shell):
    for folder, paths in (("one", 500), ("two", 600)):
        bridgemin.run(ERRORS, paths=paths, show=["errors", "draws"], name="a").save(folder)
    lines = shell("verify", "one", "--against", "two", status=1).stdout.splitlines()
    assert "The configs of a differ: paths is 500 in one and 600 in two." in lines
    assert len(lines) == 11
