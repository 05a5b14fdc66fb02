"""What the order of the rows shows: a column that is no time, a time that was mistyped, or a time that restarts."""

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.errors import BadField
from bridgemin.files.columns.advice import by_step
from bridgemin.files.columns.column import Column
from bridgemin.logbook import Logbook
from bridgemin.remarks import Setting, Words, listed_lines
from bridgemin.series.points import Points
from bridgemin.series.rows import Rows

# The fewest rows in which to look for a time that jumps back and forth, and for single rows out of order.
FEWEST_ROWS = 8
FEWEST_SORTED_ROWS = 5
# A column jumps back and forth if at least this share of its steps go against its main direction.
LEAST_SHARE_OF_JUMPS = 0.15
# It also does if the steps against that direction add up to more than this multiple of its range.
LEAST_WAY_BACK = 1.5
# A file counts as sorted, apart from some stray rows, if at most this share of its steps go back.
MOST_SHARE_OF_STRAYS = 0.05
# A short file may have one stray in ROWS_FOR_EACH_STRAY rows. At most LONGEST_STRAY_RUN strays come together.
ROWS_FOR_EACH_STRAY = 5
LONGEST_STRAY_RUN = 3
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


def refuse_jumping_time(t: Floats, time: Column, value: Column) -> None:
    """Raise BadField if the guessed time jumps back and forth, as when it is a channel of an oscilloscope."""
    if len(t) < FEWEST_ROWS:
        return
    forward, backward = t[1:] > t[:-1], t[1:] < t[:-1]
    against = min(forward, backward, key=np.count_nonzero)
    jumps = np.count_nonzero(against)
    if jumps < 2:
        return
    with np.errstate(all="ignore"):
        # A sawtooth steps back seldom, but all the way.
        is_sawtooth = np.abs(np.diff(t)[against]).sum() > LEAST_WAY_BACK * np.ptp(t)
    if jumps < LEAST_SHARE_OF_JUMPS * np.count_nonzero(forward | backward) and not is_sawtooth:
        return
    steps = np.diff(np.sort(t))
    if steps.min() > 0 and np.allclose(steps, steps[0], atol=0):
        # An even grid that has been shuffled.
        return
    cause = f"column {time.shown} ({time.first_values}) jumps back and forth, so it may not be the time"
    remedy = (*by_step(), "; if it is the time, give ", Setting("columns", (time.handle, value.handle)))
    raise BadField(int(against.argmax()) + 1, cause, remedy, kind="jumping time")


def warn_of_rows_out_of_order(rows: Rows, logbook: Logbook) -> None:
    """Warn of stray rows in a sorted file, whose day or year is likely mistyped. A whole block is no such slip."""
    if rows.lines is None or len(rows.t) < FEWEST_SORTED_ROWS:
        return
    forward, backward = rows.t[1:] > rows.t[:-1], rows.t[1:] < rows.t[:-1]
    newest_first = np.count_nonzero(backward) > np.count_nonzero(forward)
    steps = np.flatnonzero(forward if newest_first else backward)
    few = min(LONGEST_STRAY_RUN, len(rows.t) // ROWS_FOR_EACH_STRAY)
    if not 0 < len(steps) <= max(few, MOST_SHARE_OF_STRAYS * len(rows.t)):
        return
    strays = _strays(-rows.t if newest_first else rows.t, steps, few)
    # A stray that repeats another row's time is merged or refused anyway.
    distinct, counts = np.unique(rows.t, return_counts=True)
    strays = strays[counts[distinct.searchsorted(rows.t[strays])] == 1]
    if len(strays):
        time = Points(rows.t, rows.x, rows.calendar).label(rows.t[strays[0]])
        cause = f"t = {time} is out of order in a file that is otherwise sorted"
        if len(strays) > 1:
            cause += f", like {len(strays) - 1:,} more ({listed_lines(rows.lines[strays[1:]])})"
        remedy = "it is read as written, so check that it is not mistyped"
        logbook.warn("out of order", cause, int(rows.lines[strays[0]]), remedy)


def _strays(t: Floats, steps_back: Ints, longest_run: int) -> Ints:
    """At each step back, the fewest rows just after it or just before it without which the times would rise."""
    padded = np.pad(t, (longest_run, longest_run + 1), constant_values=(-np.inf, np.inf))
    strays = []
    for length in range(1, longest_run + 1):
        last = steps_back + longest_run
        too_early, too_late = padded[last] <= padded[last + 1 + length], padded[last - length] <= padded[last + 1]
        firsts = np.where(too_early, steps_back + 1, steps_back + 1 - length)[too_early | too_late]
        strays.append(np.add.outer(firsts, np.arange(length)).ravel())
        steps_back = steps_back[~(too_early | too_late)]
    return np.sort(np.concatenate(strays))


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
