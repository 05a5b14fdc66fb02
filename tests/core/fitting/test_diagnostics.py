import numpy as np
import pytest
from scipy import stats

from tests.support import FALSE_ALARM, inquire, said


def warnings_of(steps, sigma2=None):
    model = inquire(np.arange(len(steps) + 1), np.append(0, np.cumsum(steps)), sigma2 or "auto").model
    return " ".join(said(model.warnings()))


@pytest.mark.parametrize("steps", [8, 30, 300])
def test_under_one_brownian_path_in_fifty_gets_a_warning(steps):
    rng, trials = np.random.default_rng(steps), 5000
    alarms = sum(bool(warnings_of(rng.standard_normal(steps), 1.0)) for _ in range(trials))
    assert stats.binom.sf(alarms - 1, trials, 0.015) > FALSE_ALARM


NORMALS = np.random.default_rng(0).standard_normal(20_000)
DEPARTURES = {
    "smoother": np.convolve(NORMALS, [1, 1, 1], "same"),
    "clusters": NORMALS * np.exp(np.sin(np.arange(20_000) / 15)),
    "far larger": NORMALS * np.where(np.arange(20_000) % 20, 1, 10),
}


@pytest.mark.parametrize("size", [200, 20_000])
@pytest.mark.parametrize("finding", DEPARTURES)
def test_each_departure_is_named_with_its_cure(finding, size):
    warning = warnings_of(DEPARTURES[finding][:size])
    assert finding in warning
    assert "--sigma2 local" in warning


def test_a_given_variance_is_held_against_the_steps():
    assert warnings_of(NORMALS, 1.1) == ""
    assert f"their increments give {np.mean(NORMALS**2):.6g}" in warnings_of(NORMALS, 2.0)
