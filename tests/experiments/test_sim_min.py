import numpy as np
import pytest
from numpy.testing import assert_allclose

from bridgemin import ConditionedBridge
from tests.experiments.prob_interval.support import csv_of
from tests.support import ROOT, UNEVEN, Z, fits_counts

READINGS = ROOT / "configs/examples/readings.csv"


def agrees_with_exact(table, value):
    known = table.dropna(subset="exact")
    error = (known["ci_high"] - known["ci_low"]) / (2 * 1.96)
    return len(known) > 0 and bool((abs(known[value] - known["exact"]) < Z * error).all())


def test_sim_min_agrees_with_its_exact_column(shell, uneven):
    table = shell.table("sim-min", *uneven, "--sigma2", 0.7, "--until", 2.5, "--level", -1, "--samples", "2e5")
    law = ConditionedBridge(*UNEVEN, 0.7, until=2.5).minimum
    assert list(table["statistic"]) == ["mean", "std", "median", "q0.025", "q0.25", "q0.75", "q0.975", "P(min <= -1)"]
    assert_allclose(table["exact"], [law.mean(), law.std(), *law.ppf([0.5, 0.025, 0.25, 0.75, 0.975]), law.cdf(-1)])
    assert agrees_with_exact(table, "estimate")
    assert (table["ci_low"] < table["estimate"]).all()
    assert (table["estimate"] < table["ci_high"]).all()


@pytest.mark.parametrize("sigma2", [100, 10_000])
def test_under_log_minima_near_zero_keep_their_digits(shell, sigma2):
    # On a level bridge from 1, the minimum is below y with the chance exp(-2 log(y)^2 / sigma2).
    exact = np.exp(-np.sqrt(-sigma2 / 2 * np.log([0.5, 0.025, 0.25, 0.75, 0.975])))
    words = ["--set", "points=[[0, 1], [1, 1]]", "--log", "--sigma2", sigma2, "--level", exact[1]]
    table = shell.table("sim-min", *words, "--set", "confidence=0.9999999")[2:]
    assert_allclose(table["exact"], [*exact, 0.025], rtol=1e-9)
    assert ((table.ci_low > 0) & (table.ci_low < table.exact) & (table.exact < table.ci_high)).all()
    assert ((table.ci_low < table.estimate) & (table.estimate < table.ci_high)).all()


def test_the_maximum_is_the_mirror_of_the_minimum(shell, uneven):
    low = shell.table("sim-min", *uneven, "--level", -1).set_index("statistic")
    mirrored = csv_of(UNEVEN[0], -np.array(UNEVEN[1]))
    high = shell.table("sim-min", "--points", "-", "--maximum", "--level", 1, stdin=mirrored).set_index("statistic")
    for ours, theirs in (("mean", "mean"), ("q0.975", "q0.025")):
        assert_allclose(
            high.loc[ours, ["estimate", "ci_low", "exact"]], -low.loc[theirs, ["estimate", "ci_high", "exact"]]
        )
    assert_allclose(high.loc[["std", "P(max >= 1)"]], low.loc[["std", "P(min <= -1)"]])


def test_simulated_results_follow_shifts_and_scalings(shell, uneven):
    plain = shell.table("sim-min", *uneven, "--sigma2", "auto")
    data = csv_of(np.array(UNEVEN[0]) * 100 + 1.7e9, np.array(UNEVEN[1]) * 3e-8)
    moved = shell.table("sim-min", "--points", "-", "--sigma2", "auto", stdin=data)
    assert_allclose(moved.iloc[:, 1:5] / 3e-8, plain.iloc[:, 1:5], rtol=1e-9)


def test_the_terminal_keeps_the_digits_that_matter(shell):
    printed = shell("sim-min", "--points", "-", "--quiet", stdin="1700000000,1e9\n1700000001,1e9").stdout
    assert "999999999.3733" in printed
    assert "1700000001" in printed


@pytest.mark.parametrize("extra", [[], ["--maximum"]])
def test_the_tables_of_sim_min_agree_with_their_exact_columns(shell, uneven, extra):
    for name in ("intervals", "histogram"):
        table = shell.table("sim-min", *uneven, "--samples", "1e5", "--set", f"show={name}", *extra)
        assert fits_counts(table["count"], table["exact"])


def test_dates_come_back_as_dates(shell):
    table = shell.table("prob-interval", "--points", READINGS, "--until", "2026-04-02")
    assert list(table.iloc[-1][["t_left", "t_right"]]) == ["2026-03-30", "2026-04-02"]
    assert (
        shell.table("prob-interval", "--points", READINGS, "--until", "15/04/2026")["t_right"].iloc[-1] == "2026-04-15"
    )
    assert "must be a date, as t is" in shell.refusal("prob-interval", "--points", READINGS, "--until", "40")
    bins = shell.table("sim-argmin", "--points", "-", stdin="2026-01-01 00:00:00,0\n2026-01-01 00:00:01,0")
    assert bins["t_right"][0] == "2026-01-01T00:00:00.100"
