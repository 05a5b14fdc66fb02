import numpy as np
import pytest

from bridgemin.search.rule.smoothness import PLAINLY_SMOOTH, log_odds_of_smooth


def log_evidence_from_covariance(t, x, covariance):
    """The log evidence of the bends, computed from the process's own covariance with dense matrices."""
    to_slopes = np.diff(np.eye(len(t)), axis=0) / np.diff(t)[:, None]
    to_bends = np.diff(to_slopes, axis=0)
    bends, of_bends = to_bends @ x, to_bends @ covariance @ to_bends.T
    return -np.linalg.slogdet(of_bends).logabsdet / 2 - len(bends) / 2 * np.log(
        bends @ np.linalg.solve(of_bends, bends)
    )


def test_the_odds_are_those_of_the_two_processes():
    rng = np.random.default_rng(0)
    t, x = 0.1 + np.cumsum(rng.uniform(0.1, 1, 9)), rng.random(9)
    earlier, later = np.minimum.outer(t, t), np.maximum.outer(t, t)
    smooth = log_evidence_from_covariance(t, x, earlier**2 * (3 * later - earlier) / 6)
    assert log_odds_of_smooth(t, x) == pytest.approx(smooth - log_evidence_from_covariance(t, x, earlier))


def test_brownian_paths_seldom_look_smooth():
    """By Markov's inequality the chance is under exp(-2), and at 20 points it is far smaller."""
    rng = np.random.default_rng(0)
    t = np.sort(rng.random((1000, 20)), axis=1)
    x = (np.sqrt(np.diff(t, prepend=0)) * rng.standard_normal(t.shape)).cumsum(axis=1)
    assert np.mean(np.array(list(map(log_odds_of_smooth, t, x))) > PLAINLY_SMOOTH) < 0.02


@pytest.mark.parametrize("f", [np.sin, np.square, np.negative], ids=["a sine", "a parabola", "a line"])
def test_smooth_functions_look_smooth(f):
    t = np.linspace(0, 3, 12)
    assert log_odds_of_smooth(t, f(t)) > PLAINLY_SMOOTH
