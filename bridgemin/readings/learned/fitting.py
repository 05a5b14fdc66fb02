"""Fits `learned`. If there is a guide or an example, the readings decide how far to trust it."""

import numpy as np
from scipy.special import expit

from bridgemin.models.base import Model
from bridgemin.options import ModelOptions
from bridgemin.readings.learned.example.model import Exampled
from bridgemin.readings.learned.guide.clock import warnings_about_clock
from bridgemin.readings.learned.guide.coverage import Coverage
from bridgemin.readings.learned.guide.guided import Guided
from bridgemin.readings.learned.inference.mean import Guide
from bridgemin.readings.learned.model import Learned
from bridgemin.remarks import Remark
from bridgemin.series.points import Points
from bridgemin.series.same_axis import on_axis_of

# The prior odds that the series follows its guide. Paths follow it with the posterior probability.
PRIOR_ODDS = 1 / 6
# A probability within this of 0 or 1 is taken as 0 or 1, which spares drawing from both models. The rest are stretched.
NEGLIGIBLE_CHANCE = 0.05
FEWEST_COVERED = 5
# An example is left out if it would get a smaller weight than this in a usual gap.
LEAST_WEIGHT = 0.25
# It is also left out if its median differs from that of the readings by more than this many times its range.
FARTHEST_LEVEL = 1
# The shortest gap, in usual steps, for which a record is its own example.
SHORTEST_OUTAGE = 8
# The moving-average windows to try in turn, in the guide's steps, and the gain in log evidence that each must bring.
AVERAGED_OVER, GAIN_FOR_AVERAGING = (4, 12), 1.0


def fit(points: Points, options: ModelOptions) -> Model:
    alone = Learned(points, options)
    model: Model = alone
    if options.guide is not None:
        model = with_guide(alone, options.guide)
    elif options.like is None:
        model = with_own_example(alone)
    elif isinstance(options.like, Points):
        model = with_example(alone, options.like)
    has_daily_example = isinstance(model, Exampled) and model.shows_every_day
    model.logbook.warnings += alone.cycles.warnings(isinstance(model, Guided), has_daily_example)
    return model


def with_example(alone: Learned, example: Points) -> Model:
    """Return the model with an example, or `alone` with a warning if the example is of little use. Raises Refusal."""
    example, x = on_axis_of(example, alone.points, "example"), alone.points.x
    is_sound = len(example.t) > 2 and not (alone.options.log and example.x.min() <= 0)
    if not (is_sound and abs(np.median(x) - np.median(example.x)) <= FARTHEST_LEVEL * np.ptp(example.x)):
        cause = "its values are not like the readings, as if it were of another series or in other units"
    elif (model := Exampled(alone, example)).usual_weight >= LEAST_WEIGHT:
        return model
    elif model.has_analogues and model.trust < 2 * LEAST_WEIGHT:
        cause = "it predicts the readings poorly, as if it were of another series or in other units"
    else:
        cause = "it has too few stretches with the hours, the length and the cycles of the gaps, or too few rows"
    unused = f"the example is of little use, since {cause}; the answer does not use it"
    alone.logbook.warnings.append(Remark("example unused", unused, place=example.origin))
    return alone


def with_own_example(alone: Learned) -> Model:
    """Let the rest of a dense record be the example for its outages, if it has any and is long enough."""
    shortest = SHORTEST_OUTAGE * alone.posterior.readings.usual_step
    if alone.options.noise or np.diff(alone.points.t).max() < shortest:
        return alone
    model = Exampled(alone, alone.points, shortest)
    return model if model.usual_weight >= LEAST_WEIGHT else alone


def with_guide(alone: Learned, guide: Points) -> Model:
    """Return the guided model, or `alone` with a warning if the guide does not help. Raises Refusal."""
    coverage = Coverage(alone.points, guide)
    covered, own = coverage.covered(), coverage.guide
    alone.logbook.warnings += coverage.warnings_about_runs
    if len(covered.t) < FEWEST_COVERED or not np.ptp(covered.x):
        cause = f"the guide covers too few different readings to show how the series follows it ({len(covered.t)})"
    elif not coverage.gaps.any() or len(own.t) < FEWEST_COVERED:
        cause = "the guide has too few values of its own between the readings"
    elif not np.ptp(np.interp(covered.t, own.t, own.x)):
        cause = "the guide has the same value at every reading"
    else:
        # The guide is taken as known at the series' readings, so any error in interpolating it goes into the residual.
        t = np.union1d(own.t, covered.t)
        matched = Guide.matched(t, np.interp(t, own.t, own.x), covered.t, covered.x)
        led = _best_led(covered, alone.options, matched, coverage.usual_step)
        if led.posterior.coefficient < 0:
            # The increments suggested the wrong sign. On a log scale, that would blow up guide values past the origin.
            matched = matched.upside_down()
            led = _best_led(covered, alone.options, matched, coverage.usual_step)
        rival = alone if coverage.readings.all() else Learned(covered, alone.options)
        alone.logbook.warnings += warnings_about_clock(covered, coverage, matched, led.posterior, rival.posterior)
        gain = led.posterior.log_total_evidence - rival.posterior.log_total_evidence
        chance = (float(expit(gain + np.log(PRIOR_ODDS))) - NEGLIGIBLE_CHANCE) / (1 - 2 * NEGLIGIBLE_CHANCE)
        if chance > 0 and led.posterior.coefficient > 0:
            return Guided(alone, led, coverage, min(chance, 1.0))
        cause = "the readings do not show that the series follows the guide"
    unused = Remark("guide unused", f"{cause}, so the answer does not use it", place=guide.origin)
    alone.logbook.warnings.append(unused)
    return alone


def _best_led(covered: Points, options: ModelOptions, guide: Guide, step: float) -> Learned:
    """Fit with the guide or a moving average of it, whichever is best: two places share slow changes but not gusts."""
    best = Learned(covered, options, guide)
    for steps in AVERAGED_OVER:
        smoother = Learned(covered, options, guide.averaged(steps * step))
        if smoother.posterior.log_total_evidence < best.posterior.log_total_evidence + GAIN_FOR_AVERAGING:
            break
        best = smoother
    return best
