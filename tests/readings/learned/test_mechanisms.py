"""What each mechanism of `learned` is for. `benchmarks/mechanisms.py` shows that its test fails without it."""

import numpy as np
import pytest
from scipy.special import logsumexp

from bridgemin import fit
from bridgemin.core.gaussian.sampling import importance_sample
from bridgemin.core.paths.scale import IDENTITY
from bridgemin.readings.learned.inference.periodogram import found_cycles
from bridgemin.readings.learned.inference.prior import SCORES
from bridgemin.readings.learned.inference.readings import Readings
from tests.readings.learned.test_learned import weather

pytestmark = pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")


def normals(count, seed=0):
    return np.random.default_rng(seed).standard_normal(count)


def band_width(model, times):
    band = model.fill(times)
    return float((band.high - band.low).mean())


def error_of_fill(model, times, truth):
    return float(np.abs(model.fill(times)["median"] - truth).mean())


def log_factors(model):
    """The logarithm of the random factor on each drawn path's variance, over its hypothesis' own size."""
    learned = model._model
    hypothesis, factor, *_ = learned.parameters(4000, np.random.default_rng(0)).T
    return np.log(factor / np.array([one.size for one in learned.posterior.hypotheses])[hypothesis.astype(int)])


def test_the_band_is_wider_in_a_wild_stretch_than_in_a_calm_one():
    steps = normals(90) * np.repeat([0.2, 2, 0.2], 30)
    model = fit(np.arange(90), steps.cumsum(), cycle="none")
    assert band_width(model, np.arange(38, 52) + 0.5) > 1.4 * band_width(model, np.arange(8, 22) + 0.5)


def test_a_strong_cycle_lowers_the_variance_between_readings_and_its_absence_raises_it():
    t = np.arange(150)
    wandering, cycling = fit(t, weather(150, 1), cycle="none"), fit(t, 30 * np.sin(t) + weather(150), cycle=2 * np.pi)
    assert np.exp(log_factors(cycling)).mean() < 0.85 < 1.2 < np.exp(log_factors(wandering)).mean()


def test_paths_differ_in_their_variance_and_more_so_after_spikes():
    t, steps = np.arange(150), normals(150)
    spiky = steps * np.where(t % 25 == 3, 8, 1)
    plain, after_spikes = (log_factors(fit(t, one, cycle="none")).var() for one in (steps, spiky))
    assert log_factors(fit(t, steps.cumsum(), cycle="none")).var() < 0.3 < 0.5 < plain
    assert after_spikes > plain + 0.8


def test_the_likelihood_of_400_readings_counts_as_that_of_200():
    """The evidence of the fit is held to a plain Monte Carlo mean of the likelihood's square root over the prior."""
    posterior = fit(np.arange(400), weather(400, 5), cycle="none")._model.posterior
    scores = np.random.default_rng(0).standard_normal((3000, SCORES))
    log_likelihoods = posterior.log_evidence(scores, np.zeros(len(scores), dtype=int))
    plain = logsumexp(log_likelihoods / 2, b=np.array([0.5, 0.25, 0.25]) / len(scores))
    # Both have a Monte Carlo error of some tenths. Without tempering, the logarithm would be twice as large.
    assert posterior.log_total_evidence == pytest.approx(plain, rel=0.01)


def test_many_paths_have_the_posterior_mean_almost_without_sampling_error():
    learned = fit(np.arange(30), weather(30, 3))._model
    times, rng = np.linspace(0, 29, 59), np.random.default_rng(0)
    parameters = learned.parameters(512, rng)
    parameters[:, :2] = 0, 1
    y = learned.draw(times, parameters, rng).y
    other = learned.draw(times, parameters, rng).y
    assert y.mean(axis=1) == pytest.approx(other.mean(axis=1), abs=1e-9)


def test_drawn_steps_have_the_area_of_a_smooth_curve():
    t = np.arange(0, 60.0, 1.0)
    learned, rng = fit(t, np.cos(t), cycle=2 * np.pi)._model, np.random.default_rng(0)
    edges = np.array([31.0, 32.0])
    steps = learned.draw(np.linspace(*edges, 5), learned.parameters(512, rng), rng).within(edges, np.array([0]))
    area = steps.lengths @ steps.scale.values((steps.left + steps.right) / 2).mean(axis=1)
    # Straight steps would miss 0.005.
    assert area == pytest.approx(np.sin(32) - np.sin(31), abs=0.0015)


def test_a_smooth_series_is_filled_better_than_by_straight_lines():
    def curve(t):
        return np.sin(t / 2.1) + np.sin(t / 1.3)

    t, between = np.arange(60.0), np.arange(5, 55) + 0.5
    straight = np.abs(np.interp(between, t, curve(t)) - curve(between)).mean()
    assert error_of_fill(fit(t, curve(t), cycle="none"), between, curve(between)) < straight / 3


def test_in_a_long_gap_a_series_returns_to_its_mean():
    t = np.append(np.arange(100), np.arange(400, 500))
    x = weather(200, 3)
    x[[99, 100]] = 3
    assert abs(fit(t, x, cycle="none").fill([250])["median"].item()) < 0.6


@pytest.mark.parametrize("harmonic", [2, 5])
def test_a_cycle_may_have_another_shape_than_a_sine(harmonic):
    def shape(t):
        return sum(np.cos(2 * np.pi * order * t) for order in range(1, harmonic + 1))

    t = np.sort(np.random.default_rng(0).uniform(0, 40, 160))
    between = np.linspace(10, 30, 200)
    model = fit(t, shape(t) + 0.05 * weather(160), cycle=1)
    assert error_of_fill(model, between, shape(between)) < 0.15


def test_a_cycle_may_change_its_phase_slowly():
    def drifting(t):
        return np.sin(2 * np.pi * t + 3 * np.sin(t / 8))

    t = np.sort(np.random.default_rng(0).uniform(0, 60, 200))
    between = np.linspace(5, 55, 300)
    assert error_of_fill(fit(t, drifting(t), cycle=1), between, drifting(between)) < 0.15


def test_the_harmonics_of_a_named_cycle_are_not_taken_for_a_second_cycle():
    t = np.sort(np.random.default_rng(0).uniform(0, 200, 200))
    harmonics = sum(3 * np.cos(2 * np.pi * order * t / 20) for order in (2, 3))
    found = found_cycles(t, harmonics + 0.3 * np.sin(2 * np.pi * t / 3.7) + 0.2 * normals(200), known=[20.0])
    assert [one.period for one in found] == [pytest.approx(3.7, rel=0.01)]


def test_the_first_estimate_of_a_step_looks_past_heavy_noise():
    t = np.arange(400.0)
    truth = np.sin(t / 60)
    _, unit = Readings(t, truth + normals(400), 1.0, noise=np.ones(400)).frame(IDENTITY)
    assert 1 / 4 < unit / np.diff(truth).std() < 4


def test_under_noise_the_variance_of_a_step_is_learned_beyond_that_estimate():
    t = np.arange(200.0)
    posterior = fit(t, 2 * normals(200, 1).cumsum() + normals(200), noise=1, cycle="none")._model.posterior
    variances = [one.size * posterior.readings.frame(one.scale)[1] ** 2 for one in posterior.hypotheses]
    is_plain = np.array([one.scale == IDENTITY for one in posterior.hypotheses])
    assert np.average(variances, weights=posterior.weights * is_plain) == pytest.approx(4, rel=0.35)


def test_scattered_times_in_a_noisy_record_are_informed_by_many_neighbours():
    t = np.arange(20_000)
    truth = weather(len(t), 2000)
    model, times = fit(t, truth + normals(len(t), 1), noise=1, cycle="none"), t[500::1000]
    alone = np.mean([band_width(model, [time]) for time in times[:4]])
    assert band_width(model, times) < 1.15 * alone


def test_adaptive_sampling_finds_a_narrow_posterior():
    def log_likelihoods(scores, choices):
        return -(((scores - 1) / 0.2) ** 2).sum(axis=1, keepdims=True) / 2

    weights = importance_sample(log_likelihoods, np.full((1, 3), True), np.ones(1)).weights
    assert 1 / (weights**2).sum() > 50


def test_the_outline_of_a_noisy_record_allows_for_its_errors():
    learned = fit(np.arange(300), weather(300) + normals(300), noise=1, cycle="none")._model
    assert learned.outline(slice(0, 300)).error > 3


def test_the_outline_of_a_gap_holds_a_trough_that_only_the_cycle_shows():
    t = np.append(np.arange(0, 6.05, 0.1), 7)
    learned = fit(t, 10 * np.cos(2 * np.pi * t) + 0.1 * weather(len(t)), cycle=1)._model
    assert learned.outline(slice(0, len(t))).sag[-1] == pytest.approx(20, rel=0.1)


@pytest.mark.parametrize(
    ("options", "gap", "fewest_steps"),
    [({"cycle": "none"}, (3, 4), 3), ({"cycle": 5}, (99, 300), 400), ({"cycle": "none"}, (99, 300), 100)],
    ids=["a usual gap", "a cycle", "a pull"],
)
def test_a_gap_is_drawn_finely_enough_for_what_happens_in_it(options, gap, fewest_steps):
    t = np.append(np.arange(100), np.arange(300, 400))
    x = weather(200, 3) if options["cycle"] == "none" else np.sin(2 * np.pi * t / 5) + 0.1 * normals(200).cumsum()
    (steps,) = fit(t, x, **options)._model.steps_in(*np.array(gap, dtype=float)[:, None])
    assert steps >= fewest_steps


@pytest.mark.parametrize("lowest", [0, -0.1], ids=["to the origin", "past it"])
def test_a_guide_that_falls_to_the_origin_of_a_logarithm_lowers_the_series_by_a_bounded_factor(lowest):
    t = np.arange(401.0)
    guide = 5 + 4 * np.sin(t / 9)
    x = guide * np.exp(np.sin(1.7 * t) / 50)
    guide[201:204] = lowest
    band = fit(t[::8], x[::8], guide=(t, guide), log=True, cycle="none").fill([202]).iloc[0]
    assert x.min() / 1000 < band.low < band["median"] < x.min()


def test_in_a_long_hole_of_the_guide_the_series_follows_its_own_cycle():
    """The hole takes up most of the gap between the readings at 190 and 209, and hides a trough."""
    t, hole = np.arange(481), np.arange(193, 208)
    guide = 10 * np.cos(2 * np.pi * t / 24) + 0.5 * weather(len(t))
    x = guide + 0.05 * normals(len(t), 1)
    known = np.delete(t, hole)
    model = fit(t[::19], x[::19], guide=(known, guide[known]), cycle=24)
    assert model._model.facts.guide
    straight = np.abs(np.interp(hole, known, guide[known]) - x[hole]).mean()
    assert error_of_fill(model, hole, x[hole]) < straight / 3
