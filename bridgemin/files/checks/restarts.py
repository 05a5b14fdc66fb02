"""A clock that starts again, whose rows must not be sorted in among the earlier ones."""

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.errors import BadField
from bridgemin.logbook import Logbook
from bridgemin.remarks import Setting, Words
from bridgemin.series.points import Points
from bridgemin.series.rows import Rows

# The least mean length of the rising runs of times. A file with shorter runs is simply unsorted.
SHORTEST_RUN = 5
FEWEST_OVERLAPPING = 3
MOST_RUNS_TRIED = 50
# Thresholds for the factor by which sorting two runs together changes their mean squared step. Above JAGGED they
# were recorded at different times, and at or below SMOOTHED over the same time. In between there is a warning.
JAGGED, SMOOTHED = 2.0, 0.75
# A clock without a battery starts again on the first of January of a year that is long past.
LONG_PAST_DAYS = 400
_SINCE_POWER_ON = ("uptime", "millis", "runtime")
_BY_STEP = ("if the rows are evenly S apart, give ", Setting("step", "S"), " and ", Setting("value", "COLUMN"))
_WAYS_OUT: Words = (
    "correct those times or cut the file in two; ",
    *_BY_STEP,
    "; if the times are right, sort the rows",
)


def refuse_restarts(rows: Rows, keeps_repeats: bool, logbook: Logbook) -> None:
    """Raise BadField if the clock restarts. `keeps_repeats` says that the user allows several values at one time."""
    forward, backward = rows.t[1:] > rows.t[:-1], rows.t[1:] < rows.t[:-1]
    if not (forward.any() and backward.any()):
        return
    order = np.flatnonzero(~np.isnan(rows.x))
    if rows.calendar is not None:
        _refuse_twelve_hours(rows, order)
    if np.count_nonzero(backward) > np.count_nonzero(forward):
        order = order[::-1]
    t, x = rows.t[order], rows.x[order]
    starts = 1 + np.flatnonzero(t[1:] < t[:-1])
    if (len(starts) + 1) * SHORTEST_RUN > len(t):
        return
    bounds = [0, *starts[:MOST_RUNS_TRIED].tolist(), int(np.append(starts, len(t))[min(len(starts), MOST_RUNS_TRIED)])]
    times = Points(t, x, rows.calendar)
    counts_from_power_on = any(word in rows.names[0].lower() for word in _SINCE_POWER_ON)
    for before, start, end in zip(bounds, bounds[1:], bounds[2:], strict=False):
        cause = f"the time goes back from {times.label(t[start - 1])} to {times.label(t[start])} and runs on from there"
        roughening = _roughening(t[before:end], x[before:end], start - before, keeps_repeats)
        is_known = roughening is not None and (roughening > JAGGED or counts_from_power_on)
        if is_known or _is_reset(rows, t[start:end], t[before]):
            cause += ", as when a clock restarts, or another series begins"
            raise BadField(int(order[start]), cause, _WAYS_OUT, kind="clock restart")
        if roughening is not None and roughening > SMOOTHED and rows.lines is not None:
            remedy = "the rows are sorted into one series, which is wrong if the clock restarted"
            logbook.warn("clock restart", cause, int(rows.lines[order[start]]), remedy)


def _roughening(t: Floats, x: Floats, start: int, keeps_repeats: bool) -> float | None:
    """The mean squared step of two runs sorted together, divided by that within each, where they overlap.

    It is None if they hardly overlap, or do so only with repeats, as two downloads of one record do.
    """
    earlier = np.minimum(t[:start].searchsorted(t[start:]), start - 1)
    is_repeat = (t[earlier] == t[start:]) & (keeps_repeats | (x[earlier] == x[start:]))
    overlapping = (t >= max(t[0], t[start])) & (t <= min(t[start - 1], t[-1]))
    if (
        np.count_nonzero(overlapping[start:] & ~is_repeat) < FEWEST_OVERLAPPING
        or 2 * is_repeat.sum() > overlapping[start:].sum()
    ):
        return None
    shared = np.flatnonzero(overlapping)
    if np.count_nonzero(shared < start) < FEWEST_OVERLAPPING - 1:
        return None
    with np.errstate(all="ignore"):
        within = np.mean(np.diff(x[shared])[np.diff(shared >= start) == 0] ** 2)
        merged = np.mean(np.diff(x[shared[np.argsort(t[shared], kind="stable")]]) ** 2)
        return float(merged / within) if merged else None


def _is_reset(rows: Rows, run: Floats, first_before: float) -> bool:
    """Whether a run begins in the first minutes of a year, and ends long before the rows above it."""
    if rows.calendar is None or not rows.calendar.dated or len(run) < FEWEST_OVERLAPPING:
        return False
    (stamp,) = rows.calendar.local_stamps(run[:1])
    days_into_year = (stamp - stamp.astype("datetime64[Y]")) / np.timedelta64(1, "D")
    is_long_past = first_before - run[-1] > max(LONG_PAST_DAYS, 10 * np.ptp(run))
    return bool(is_long_past and days_into_year <= 2 * (run[1] - run[0]) < 1)


def _refuse_twelve_hours(rows: Rows, order: np.ndarray) -> None:
    """Refuse a 12-hour clock with no AM or PM: its hours are 1 to 12 and restart on most days, with dates in order."""
    assert rows.calendar is not None
    if len(order) < SHORTEST_RUN:
        return
    stamps = rows.calendar.local_stamps(rows.t[order])
    days = stamps.astype("datetime64[D]")
    hours, later_day = (stamps - days) // np.timedelta64(1, "h"), np.diff(days).astype(np.int64)
    direction = -1 if later_day.min() < 0 else 1
    if hours.min() < 1 or hours.max() > 12 or (direction * later_day).min() < 0:
        return
    steps = direction * np.diff(rows.t[order]) * (later_day == 0)
    back = np.flatnonzero(steps < 0)
    # A day has two such steps at most, from 12 to 1. A file with more is unsorted.
    days_that_go_back, counts = np.unique(days[back], return_counts=True)
    is_usual = 2 * len(days_that_go_back) >= max(3, len(np.unique(days))) or np.any(hours[back + (direction < 0)] == 12)
    if (
        len(back)
        and is_usual
        and (counts.max() <= 2 or not rows.calendar.dated)
        and len(back) <= np.count_nonzero(steps > 0) * 2
    ):
        cause = "all hours lie from 1 to 12 and start again within a day, as on a 12-hour clock with no AM or PM"
        remedy = (
            "if another column has those, join it with ",
            Setting("columns", ("DATE+TIME+HALF", "VALUE")),
            "; ",
            *_BY_STEP,
        )
        raise BadField(int(order[back[0] + 1]), cause, remedy, kind="twelve hours")
