"""The windows of a dense record that a backtest uses, and the few rows that each of them keeps."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.errors import bad_value, refusal
from bridgemin.logbook import Logbook
from bridgemin.readings.backtest.options import Schedule
from bridgemin.series.points import Points

# The default spacings and numbers of readings, best first, and the numbers of disjoint windows wanted and required.
USUAL_EVERY = (16, 8, 4)
USUAL_READINGS = (30, 20, 12, 8)
ENOUGH_WINDOWS = 10
FEWEST_WINDOWS = 3
# The most windows in a backtest. More would hardly narrow the error bar.
MOST_WINDOWS = 500
# The least distance between the starts of windows, as a share of their length. Closer ones nearly repeat each other.
CLOSEST_STARTS = 0.1
# The seed of a random schedule. Its rows define the test, so they do not depend on the user's seed or on the model.
SCHEDULE_SEED = 0


class DenseRecord(NamedTuple):
    """The rows of a dense record. For price bars, `lows` and `highs` are the true extremes since the row before."""

    t: Floats
    x: Floats
    lows: Floats | None = None
    highs: Floats | None = None


class Thinning(NamedTuple):
    """A pattern that keeps `readings` rows, `every` rows apart, with an outage of `lost` readings in the middle."""

    readings: int
    every: int
    lost: int = 0

    @property
    def span(self) -> int:
        """The number of steps of the dense record in one window."""
        return (self.readings + self.lost - 1) * self.every

    def kept(self, rng: np.random.Generator | None = None) -> Ints:
        """The indices of a window's kept rows, from its start. With `rng`, all but the first and last are random."""
        rows = self.every * np.arange(self.readings + self.lost)
        if rng is not None:
            rows[1:-1] = np.sort(rng.choice(np.arange(1, self.span), len(rows) - 2, replace=False))
        return np.delete(rows, self.readings // 2 + np.arange(self.lost))

    def rows_for(self, windows: int) -> int:
        """How long a record must be to hold this many windows side by side."""
        return windows * self.span + 1


def suitable_thinning(rows: int, readings: int | None, every: int | None, lost: int = 0) -> Thinning:
    """Choose what the user left open: the first default that gives enough disjoint windows, or else the smallest."""
    choices = [
        Thinning(count, distance, lost)
        for distance in ([every] if every else USUAL_EVERY)
        for count in ([readings] if readings else USUAL_READINGS)
    ]
    return next((choice for choice in choices if choice.rows_for(ENOUGH_WINDOWS) <= rows), choices[-1])


def spread_starts(rows: int, span: int, count: int) -> Ints:
    """The first rows of at most `count` windows, evenly spread over the record."""
    return np.unique(np.linspace(0, rows - span - 1, count).astype(np.int64))


@dataclass(frozen=True)
class Window:
    """The readings that were kept, and what the rows between them say about the extreme.

    The truth lies between `truth_near` and `truth_far`. Price bars give it exactly. Any other record has gaps of its
    own, so the truth is taken to lie up to one mean step beyond the record's extreme. `until` is the window's end, if
    that comes after the last reading.
    """

    t: Floats
    x: Floats
    maximum: bool
    truth_near: float
    truth_far: float
    until: float | None = None

    @classmethod
    def cut(cls, record: DenseRecord, kept: Ints, maximum: bool, last_row: int | None = None) -> "Window":
        end = (kept[-1] if last_row is None else last_row) + 1
        dense = record.x[kept[0] : end]
        extreme_of, direction = (np.max, 1) if maximum else (np.min, -1)
        bars = record.highs if maximum else record.lows
        if bars is None:
            near = float(extreme_of(dense))
            far = near + direction * float(np.abs(np.diff(dense)).mean())
        else:
            within = np.concatenate([dense, bars[kept[0] + 1 : end]])
            near = far = float(extreme_of(within[~np.isnan(within)]))
        until = None if last_row is None else float(record.t[last_row])
        return cls(record.t[kept], record.x[kept], maximum, near, far, until)

    @property
    def typical_step(self) -> float:
        """The root mean square step of the kept readings."""
        return float(np.hypot.reduce(np.diff(self.x)) / np.sqrt(len(self.x) - 1))


class Windows(NamedTuple):
    """The windows of a backtest. `kept` has the rows of each, and `independent` is how many would fit side by side."""

    schedule: Schedule
    thinning: Thinning
    kept: list[Ints]
    independent: float


def plan_windows(points: Points, schedule: Schedule, logbook: Logbook) -> Windows:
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
    if len(kept) < len(cut):
        cause = f"left out {len(cut) - len(kept):,} of {len(cut):,} windows, whose readings are all equal"
        logbook.warn("idle windows", f"{cause} or have no rows between them")
    if independent < ENOUGH_WINDOWS:
        cause = f"only {independent:.0f} windows fit side by side in this record, so the figures are rough"
        logbook.warn("few windows", cause)
    return Windows(schedule, thinning, kept, independent)


def _rows_at(points: Points, hours: tuple[float, ...]) -> Ints:
    """The row nearest to each of these hours of each day, where there is one within half a median step."""
    calendar, t = points.in_own_zone().calendar, points.t
    if calendar is None or not calendar.dated:
        raise bad_value("hours of the day need a record with dates", "at")
    days = np.unique(calendar.local_stamps(t).astype("datetime64[D]"))
    times = calendar.days((days[:, None] + np.rint(3600 * np.array(hours)).astype("timedelta64[s]")).ravel())
    nearest = np.rint(np.interp(times, t, np.arange(len(t)))).astype(np.int64)
    return np.unique(nearest[np.abs(t[nearest] - times) <= 0.5001 * np.median(np.diff(t))])
