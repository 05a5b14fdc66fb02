"""What the order of the rows shows: a column that is no time, or a time that was mistyped."""

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.errors import BadField
from bridgemin.files.columns.advice import by_step
from bridgemin.files.columns.column import Column
from bridgemin.logbook import Logbook
from bridgemin.remarks import Setting, listed_lines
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
