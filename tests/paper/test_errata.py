"""The paper's errata, each shown by computation. docs/paper.md refers to these by name."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import erfc

from bridgemin import ConditionedBridge, design, expected_error, run
from bridgemin.core.bridge.rejection import mode
from bridgemin.paper import printed
from tests.support import Oracle, has_mean


def test_1_set_3_leaves_out_its_last_interval():
    t = [*np.arange(9) * 0.025, 0.275, 0.35, 0.425, 0.5, 0.625, 0.75, 0.875, 1]
    whole, short = (ConditionedBridge(u, np.zeros(len(u))).interval_probabilities()[0] for u in (t, t[:-1]))
    assert whole == pytest.approx(Oracle(t, [0] * 17).probability(0), abs=1e-16)
    assert short == pytest.approx(float(printed.TABLE_1_RESULTS[3]), abs=1e-16)
    assert short > 1.6 * whole


def test_2_the_intervals_of_section_4_are_those_of_set_2():
    t, (low, high) = [0, 0.1, 0.2, 0.5, 1], np.transpose(list(printed.SECTION_4.values()))
    one, two = (ConditionedBridge(t, x).interval_probabilities() for x in (np.zeros(5), np.arange(5) / 10))
    assert not np.any((low < one) & (one < high))
    assert np.all((low < two) & (two < high))


def test_3_the_proof_has_the_time_ratio_upside_down():
    def density(s, ratio, d=0.8):
        first = d * np.sqrt(2 * (1 - s) / (np.pi * s)) * np.exp(-(d**2) * ratio / 2)
        return first + (1 - d**2) * erfc(d * np.sqrt(ratio / 2))

    assert density(0.2, 0.2 / 0.8) == pytest.approx(Oracle([0, 1], [0, 0.8]).location_density(0.2))
    assert quad(lambda s: density(s, s / (1 - s)), 0, 1)[0] == pytest.approx(1)
    assert quad(lambda s: density(s, (1 - s) / s), 0, 1)[0] < 0.6


def test_4_the_cubic_for_the_mode_has_no_factor_c():
    a, b, s = 0.5, 1.5, np.linspace(0, 1, 1_000_001)[1:-1]
    peak = s[np.argmax((s * (1 - s)) ** -1.5 * np.exp(-(a**2) / (2 * s) - b**2 / (2 * (1 - s))))]
    c = a * b / (np.sqrt(2 * np.pi) * (a + b)) * np.exp((a + b) ** 2 / 2)

    def cubic(factor):
        return 3 * factor * peak * (1 - peak) * (2 * peak - 1) + a**2 * (1 - peak) ** 2 - b**2 * peak**2

    assert abs(cubic(1)) < 1e-5 < 1e-2 < abs(cubic(c))
    assert mode(np.array([a]), np.array([b]))[0] == pytest.approx(peak, abs=1e-6)


def test_5_eqd_wins_one_of_the_18_ou_cases():
    wins = [
        (beta, n)
        for beta, sigma2 in ((0.01, 1), (4, 1), (0.01, 2))
        for n in printed.SIZES
        if expected_error("eqd", n=n, beta=beta, sigma2=sigma2)
        < expected_error(design(n, strategy="eqp"), beta=beta, sigma2=sigma2)
    ]
    assert wins == [(4, 64)]


@pytest.mark.parametrize(
    ("n", "of_eqd", "of_eqp"), [(2, 0.1760, 0.1680), (4, 0.1381, 0.1343), (8, 0.1030, 0.1035), (16, 0.0745, 0.0781)]
)
def test_6_the_error_of_eqp_varies_less_for_small_n(n, of_eqd, of_eqp):
    table = run(
        "compare-strategies", strategies=["eqd", "eqp"], n=n, paths=50_000, show=["distribution", "draws"]
    ).tables
    exact = table["distribution"].query("statistic == 'std'").exact
    assert exact.tolist() == pytest.approx([of_eqd, of_eqp], abs=5e-5)
    for (_, errors), std in zip(table["draws"].groupby("strategy").error, exact, strict=True):
        assert has_mean((errors - errors.mean()) ** 2, std**2)


def test_7_adaptive_search_beats_the_square_root_rate(shell):
    table = shell.table("compare-strategies", "--set", "strategies=adaptive", "--set", "n=[16, 64]")
    # Four times the points would halve the error at that rate.
    assert table["ci_high"][1] < table["ci_low"][0] / 10
    assert table["ci_high"][1] < expected_error("eqp", n=64) / 20
