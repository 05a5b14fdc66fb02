"""Which rows each window of a backtest keeps."""

from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Ints
from bridgemin.errors import bad_value, refusal
from bridgemin.readings.backtest.options import Schedule
from bridgemin.readings.backtest.windows import (
    ENOUGH_WINDOWS,
    FEWEST_WINDOWS,
    Thinning,
    spread_starts,
    suitable_thinning,
)
from bridgemin.remarks import Remark
from bridgemin.series.points import Points

# The most windows in a backtest. More would hardly narrow the error bar.
MOST_WINDOWS = 500
# The least distance between the starts of windows, as a share of their length. Closer ones nearly repeat each other.
CLOSEST_STARTS = 0.1
# The seed of a random schedule. Its rows define the test, so they do not depend on the user's seed or on the model.
SCHEDULE_SEED = 0


class Windows(NamedTuple):
    """The windows of a backtest. `kept` has the rows of each, and `independent` is how many would fit side by side."""

    schedule: Schedule
    thinning: Thinning
    kept: list[Ints]
    independent: float
    warnings: list[Remark]


def plan_windows(points: Points, schedule: Schedule) -> Windows:
    # With `at`, every row at one of those hours is kept, as if the record had no others.
    rows = _rows_at(points, schedule.at) if schedule.at else np.arange(len(points.t))
    every = 1 if schedule.at else schedule.every
    thinning = suitable_thinning(len(rows), schedule.readings, every, schedule.outage or 0)
    if len(rows) < thinning.rows_for(FEWEST_WINDOWS):
        spacing, which = ("at given hours", " at those hours") if schedule.at else (f"{thinning.every} rows apart", "")
        cause = (
            f"a backtest that keeps {thinning.readings} readings {spacing} needs at least "
            f"{thinning.rows_for(FEWEST_WINDOWS):,} rows{which}, "
            f"and {thinning.rows_for(ENOUGH_WINDOWS):,} to say much; this record has {len(rows):,}"
        )
        raise refusal("too few points", cause, points.origin)

    count = min(MOST_WINDOWS, 1 + int((len(rows) - thinning.span - 1) / (CLOSEST_STARTS * thinning.span)))
    rng = np.random.default_rng(SCHEDULE_SEED) if schedule.random else None
    cut = [rows[start + thinning.kept(rng)] for start in spread_starts(len(rows), thinning.span, count)]
    kept = [window for window in cut if np.ptp(points.x[window]) > 0 and window[-1] - window[0] >= len(window)]
    if not kept:
        cause = "in every window the kept readings are all equal, or no row is left out, so there is nothing to test"
        raise refusal("idle windows", cause, points.origin)

    independent = min(len(kept), (len(rows) - 1) / thinning.span * len(kept) / len(cut))
    warnings = []
    if len(kept) < len(cut):
        cause = f"left out {len(cut) - len(kept):,} of {len(cut):,} windows, whose readings are all equal"
        warnings.append(Remark("idle windows", f"{cause} or have no rows between them"))
    if independent < ENOUGH_WINDOWS:
        cause = f"only {independent:.0f} windows fit side by side in this record, so the figures are rough"
        warnings.append(Remark("few windows", cause))
    return Windows(schedule, thinning, kept, independent, warnings)


def _rows_at(points: Points, hours: tuple[float, ...]) -> Ints:
    """The row nearest to each of these hours of each day, where there is one within half a median step."""
    calendar, t = points.in_own_zone().calendar, points.t
    if calendar is None or not calendar.dated:
        raise bad_value("hours of the day need a record with dates", "at")
    days = np.unique(calendar.local_stamps(t).astype("datetime64[D]"))
    times = calendar.days((days[:, None] + np.rint(3600 * np.array(hours)).astype("timedelta64[s]")).ravel())
    nearest = np.rint(np.interp(times, t, np.arange(len(t)))).astype(np.int64)
    return np.unique(nearest[np.abs(t[nearest] - times) <= 0.5001 * np.median(np.diff(t))])
