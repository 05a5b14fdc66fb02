"""A check that a guide is on the same clock as its series, all along the record."""

import numpy as np

from bridgemin.core.base import TINY, Floats
from bridgemin.core.gaussian.process import LEAST_LEFT, Covariance
from bridgemin.readings.learned.guide.coverage import Coverage
from bridgemin.readings.learned.inference.mean import Guide
from bridgemin.readings.learned.inference.posterior import Posterior
from bridgemin.remarks import Remark, Setting, counted
from bridgemin.series.points import Points

# The shifts of the guide's clock that are tried, in hours. The first is no shift.
SHIFTS = np.array([0, *range(-24, 0), *range(1, 25)])
HOURS_A_DAY = 24
# The clock is not checked if the guide's usual step is at least this many days, since it cannot resolve hours.
COARSEST_CLOCK = 0.5
# A shift is reported if it lowers the deviance by at least LEAST_GAIN and by at least GAIN_BY_LUCK sqrt(n), since gains
# by chance grow as the square root of the number n of readings. A change of shift has more freedom, and needs more.
LEAST_GAIN, GAIN_BY_LUCK = 16, 1.5
MORE_FOR_A_CHANGE = 1.5
# The fewest readings on each side of a change.
FEWEST_BESIDE = 10


def warnings_about_clock(
    series: Points, coverage: Coverage, guide: Guide, led: Posterior, alone: Posterior
) -> list[Remark]:
    """Warn if a shifted guide fits far better, throughout or on one side of some reading.

    Each shift gets its best fit, with the guide raw or averaged, by the kernel of either posterior.
    """
    if series.calendar is None or coverage.usual_step >= COARSEST_CLOCK:
        return []
    trials = [(alone, guide), (led, guide), (led, led.readings.guide or guide)]

    def deviances(rows: slice) -> Floats:
        return np.asarray(np.min([_deviances_of_shifts(*trial, rows) for trial in trials], axis=0))

    before, after = deviances(slice(None))
    t = led.readings.t[led.readings.sample]
    needed = max(LEAST_GAIN, GAIN_BY_LUCK * np.sqrt(len(t)))
    gains_of_changes = (before + after).min(axis=1) - before.min(axis=1) - after.min(axis=1)
    gains_of_changes[:FEWEST_BESIDE] = gains_of_changes[-FEWEST_BESIDE:] = 0
    if gains_of_changes.max() > MORE_FOR_A_CHANGE * needed:
        # The gains are reckoned against a common shift at the same row, so the deviances themselves say where.
        row = int(np.argmin(np.where(gains_of_changes > 0, before.min(axis=1) + after.min(axis=1), np.inf)))
        # Each side is fitted again alone, since the innovations after a change still feel the readings before it.
        first, then = (_moved(int(SHIFTS[deviances(side)[1, 0].argmin()])) for side in (slice(row), slice(row, None)))
        cause = (
            f"the guide's clock seems to change at about {series.label(t[row])}: it fits best with its times {first} "
            f"until then, and {then} from then on"
        )
    elif after[0, 0] - after[0].min() >= needed:
        cause = (
            f"the guide would fit far better if its times were {_moved(int(SHIFTS[after[0].argmin()]))}, "
            "as it would if the two records were in different time zones"
        )
    else:
        return []
    remedy = ("write both on one clock, or give one an offset and the other its ", Setting("timezone"))
    return [Remark("guide's clock", cause, remedy, coverage.guide.origin)]


def _moved(hours: int) -> str:
    return f"{counted(abs(hours), 'hour')} {'later' if hours > 0 else 'earlier'}" if hours else "as they are"


def _deviances_of_shifts(posterior: Posterior, guide: Guide, rows: slice) -> Floats:
    """The deviances of these rows before each one, and of those from it on, with a column for each of the SHIFTS.

    Each side has its own variance and its own coefficient for the guide. The values are untransformed.
    """
    kernel, _, _, fit = posterior.hypotheses[int(posterior.weights.argmax())]
    t, x = (values[posterior.readings.sample] for values in (posterior.readings.t, posterior.readings.x))
    centre, unit, t, x = x.mean(), np.ptp(x), t[rows], x[rows]
    shifted = [guide.at(t - hours / HOURS_A_DAY) for hours in SHIFTS]
    covariance = Covariance(kernel.terms, fit.t[rows], fit.errors[rows])
    standardised = (np.column_stack([x, *shifted]) - centre) / unit
    ones, whitened = covariance.innovations(np.ones((len(t), 1))), covariance.innovations(standardised)
    y, guides = np.hsplit(whitened - ones @ (ones.T @ whitened) / (ones.T @ ones), [1])
    terms = np.array(np.broadcast_arrays(1.0, np.log(covariance.d)[:, None], y * y, y * guides, guides * guides))
    sums = terms.cumsum(axis=1) - terms
    deviances = []
    for count, log_volume, squares, products, of_guide in (sums, terms.sum(axis=1, keepdims=True) - sums):
        misfit = np.maximum(squares - products**2 / (of_guide + TINY), LEAST_LEFT * squares + TINY)
        deviances.append(log_volume + count * np.log(misfit / np.maximum(count, 1)))
    return np.array(deviances)
