"""The linear-time algebra, against dense matrices that are written out from the kernel's formula."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridgemin.core.gaussian.kernel import Cycle, Rough, Smooth
from bridgemin.core.gaussian.process import Process, fits_of_batch
from bridgemin.core.gaussian.sampling import importance_sample, systematic_resample
from bridgemin.readings.learned.inference.prior import SCORES, Candidate, Prior
from tests.support import has_covariance

CYCLE = Cycle(variance=0.9, period=2.6, sharpness=0.3, memory=5.0, harmonics=3)
KERNEL = Rough(0.7, 2.0) + Smooth(1.3, 3.0) + CYCLE
T = np.array([0.0, 0.4, 1.7, 2.0, 3.9, 4.4, 7.0])
Y = np.array([1.0, 1.9, 0.2, 0.6, 2.8, 2.1, -0.5])
TIMES = np.union1d(T, [-3.0, 1.0, 5.5, 20.0])
# A prior on the mean that is flat to all the digits that are compared.
VAGUE = 1e7


def dense(left, right):
    lag = np.abs(left[:, None] - right)
    # The smooth part from its spectrum.
    omega = np.linspace(0, 40, 4001)
    spectrum = 1 / (1 + omega**6)
    smooth = np.trapezoid(spectrum * np.cos(omega * lag[..., None] / 3.0), omega) / np.trapezoid(spectrum, omega)
    total = 0.7 * np.exp(-lag / 2.0) + 1.3 * smooth
    for harmonic, share in enumerate(np.array([1, 0.3, 0.09]) / 1.39, 1):
        damping, frequency = 1 / 13, 2 * np.pi * harmonic / 2.6
        wave = np.cos(frequency * lag) + damping / frequency * np.sin(frequency * lag)
        total += 0.9 * share * np.exp(-damping * lag) * wave
    return total


@pytest.mark.parametrize("errors", [np.zeros(7), np.linspace(0.05, 0.4, 7)], ids=["exact", "noisy"])
def test_the_evidence_and_the_posterior_are_those_of_dense_matrices(errors):
    process, matrix = Process(KERNEL, T, Y, errors), dense(T, T) + np.diag(errors) + VAGUE
    # A batch of two kernels, of which the second is that of the dense matrix.
    twice = Rough(np.array([5, 0.7]), 2.0) + Smooth(1.3, np.array([1, 3.0])) + replace(CYCLE, variance=np.full(2, 0.9))
    fits = fits_of_batch(twice, T, np.column_stack([Y, 2 * Y]), errors)
    assert fits.misfit[1] == pytest.approx(np.array([1, 4]) * (process.innovations @ process.innovations))
    assert fits.misfit[1, 0] == pytest.approx(Y @ np.linalg.solve(matrix, Y), rel=1e-3)
    assert fits.log_volume[1, 0] == pytest.approx(np.linalg.slogdet(matrix)[1] - np.log(VAGUE), abs=1e-3)

    gain = np.linalg.solve(matrix, dense(T, TIMES) + VAGUE).T
    covariance = dense(TIMES, TIMES) + VAGUE - gain @ (dense(T, TIMES) + VAGUE)
    mean, departures = process.draw(TIMES, 20_000, np.random.default_rng(0))
    assert mean == pytest.approx(gain @ Y, abs=1e-3)
    assert process.mean_at(TIMES) == pytest.approx(mean, abs=1e-6)
    assert process.variance_at(TIMES) == pytest.approx(covariance.diagonal(), abs=1e-3)
    unknown = covariance.diagonal() > 1e-4
    assert np.abs(departures[~unknown]).max(initial=0) < 1e-4
    assert has_covariance(departures[unknown].T, covariance[np.ix_(unknown, unknown)])

    # A sampler that took the mean as known would have this covariance.
    known = dense(TIMES, TIMES) - dense(TIMES, T) @ np.linalg.solve(matrix - VAGUE, dense(T, TIMES))
    assert not has_covariance(departures[unknown].T, known[np.ix_(unknown, unknown)])


def test_the_bridge_of_a_step_strays_as_far_as_the_kernel_says():
    kernel, lengths = Rough(0.7, 2.0) + Smooth(1.3, 3.0), np.array([0.5, 4.0])
    strays = 3 * kernel.at(0.0) / 2 - 2 * kernel.at(lengths / 2) + kernel.at(lengths) / 2
    assert kernel.bridge_variances(lengths) == pytest.approx(4 * strays)


def test_a_short_step_of_the_rough_part_is_the_papers_bridge():
    kernel, lengths = Rough(3.0, 50.0), np.array([1e-3, 0.1])
    assert kernel.bridge_variances(lengths) == pytest.approx(2 * 3.0 / 50.0 * lengths, rel=1e-3)


@given(
    st.lists(st.floats(-5, 5), min_size=SCORES, max_size=SCORES),
    st.sampled_from([1.0, 50.0, 1e6]),
    st.sampled_from([None, 0.01, 3.0, 1e4]),
)
def test_any_hypothesis_can_be_drawn_even_at_times_that_nearly_coincide(scores, span, period):
    prior = Prior(span, (Candidate(period, np.inf),) if period else ())
    ((_, batch),) = prior.kernels(np.array([scores]), np.array([0]))
    kernel = batch.one(0)
    t = span * T / 7
    times = np.union1d(t, [np.nextafter(span, 0), span - 1e-9, span - 1e-6, 3 * span])
    mean, departures = Process(kernel, t, Y, np.zeros(7)).draw(times, 2, np.random.default_rng(0))
    assert np.isfinite(mean).all()
    assert np.isfinite(departures).all()
    assert (kernel.bridge_variances(np.diff(times)) > 0).all()


def test_a_guide_in_the_mean_is_a_vague_term_of_the_covariance():
    def guide(t):
        return np.sin(1.3 * t) + t / 5

    def with_mean(left, right):
        return dense(left, right) + 1e5 * (1 + np.outer(guide(left), guide(right)))

    matrix = with_mean(T, T)
    fits = fits_of_batch(KERNEL, T, Y[:, None], np.zeros(7), guide(T)[:, None])
    assert fits.misfit.item() == pytest.approx(Y @ np.linalg.solve(matrix, Y), rel=1e-3)
    assert fits.coefficient.item() == pytest.approx(1e5 * guide(T) @ np.linalg.solve(matrix, Y), rel=1e-3)
    volume = fits.log_volume.item() + np.log(fits.precision.item())
    assert volume == pytest.approx(np.linalg.slogdet(matrix)[1] - 2 * np.log(1e5), abs=1e-3)

    read, wanted = (np.column_stack([np.ones(len(t)), guide(t)]) for t in (T, TIMES))
    mean, departures = Process(KERNEL, T, Y, np.zeros(7), read).draw(TIMES, 20_000, np.random.default_rng(0), wanted)
    gain, unknown = np.linalg.solve(matrix, with_mean(T, TIMES)).T, ~np.isin(TIMES, T)
    assert mean == pytest.approx(gain @ Y, abs=1e-3)
    covariance = (with_mean(TIMES, TIMES) - gain @ with_mean(T, TIMES))[np.ix_(unknown, unknown)]
    assert has_covariance(departures[unknown].T, covariance)
    # A sampler that left out the uncertainty in the guide's coefficient.
    _, wrong = Process(KERNEL, T, Y, np.zeros(7)).draw(TIMES, 20_000, np.random.default_rng(0))
    assert not has_covariance(wrong[unknown].T, covariance)


def test_the_weighted_points_have_the_moments_of_a_known_posterior():
    """Two of nine scores are each read once, with an error of sd 0.2. One choice fits nine times better."""

    def log_likelihoods(z, choices):
        return (np.log(9) * choices - ((z[:, 0] - 1.5) ** 2 + (z[:, 3] + 1) ** 2) / 0.08)[:, None]

    points, choices, weights, log_mean = importance_sample(
        log_likelihoods, np.full((2, 9), True), np.array([0.75, 0.25])
    )
    # Its error must be small beside the Bayes factor of 6 that decides for a guide.
    assert log_mean == pytest.approx(np.log(3 / 26) - (1.5**2 + 1) / 2.08, abs=np.log(6) / 4)
    weights = weights[:, 0]
    assert weights @ choices == pytest.approx(0.75, abs=0.06)
    mean = weights @ points
    sd = np.sqrt(weights @ (points - mean) ** 2)
    assert mean[[0, 3]] == pytest.approx(np.array([1.5, -1]) / 1.04, abs=0.05)
    assert sd[[0, 3]] == pytest.approx((1 / 26) ** 0.5, rel=0.2)
    assert np.delete(sd, [0, 3]) == pytest.approx(1, abs=0.25)


@given(st.lists(st.floats(1e-9, 1), min_size=1, max_size=30), st.integers(1, 5000), st.floats(0, 1, exclude_max=True))
def test_resampling_gives_each_its_share_to_within_one(weights, count, offset):
    dealt = systematic_resample(np.array(weights), count, offset)
    assert dealt.sum() == count
    assert np.abs(dealt - count * np.array(weights) / sum(weights)).max() <= 1 + 1e-9
