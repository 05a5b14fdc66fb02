"""How finely a model whose paths are not Brownian has to draw each gap."""

from functools import cached_property

import numpy as np

from bridgemin.core.base import Floats, Ints
from bridgemin.remarks import Remark
from bridgemin.series.points import Points

# The number of times at which paths are drawn per usual gap, per cycle, and per mean-reversion time (the *pull*).
TIMES_A_GAP = 4
TIMES_A_CYCLE = 12
TIMES_A_PULL = 4
# The number of steps that is enough for a long gap if the series has neither a cycle nor mean reversion.
TIMES_A_LONG_GAP = 32
# Any gap may use STEPS_GRANTED steps. The gaps that need more divide a further STEPS_SHARED among them.
STEPS_GRANTED = 256
STEPS_SHARED = 2**15
# A step may be too long by up to this factor without a warning, since that makes no visible difference.
TOLERATED = 2


class Resolution:
    """The step length for drawing each gap. It depends only on the record, never on the stretch that is asked about.

    `period` is the shortest period that the series may have, and `pull` is its mean-reversion time.
    """

    def __init__(self, points: Points, usual_step: float, period: float, pull: float) -> None:
        self._points = points
        self._finest = min(usual_step / TIMES_A_GAP, period / TIMES_A_CYCLE)
        self._coarsest = max(self._finest, min(period / TIMES_A_CYCLE, pull / TIMES_A_PULL))

    def steps_in(self, start: Floats, end: Floats) -> Ints:
        gaps = self._gaps_around(start, end)
        wanted = np.clip(gaps / TIMES_A_LONG_GAP, self._finest, self._coarsest)
        step = np.maximum(wanted, gaps / self._most_steps)
        return np.asarray(np.maximum(1, np.rint((end - start) / step)), dtype=np.int64)

    def warnings(self, start: Floats, end: Floats) -> list[Remark]:
        is_long = end - start > TOLERATED * self._coarsest
        start, end = start[is_long], end[is_long]
        too_coarse = self._gaps_around(start, end) / self._most_steps > TOLERATED * self._coarsest
        if not too_coarse.any():
            return []
        since, until = (self._points.label(times[too_coarse][0]) for times in (start, end))
        cause = f"the gap from {since} to {until} is too long to draw in full detail, so the answer is unreliable"
        return [Remark("long gap", cause, "ask about the stretches that have readings", self._points.origin)]

    @cached_property
    def _most_steps(self) -> int:
        gaps = np.diff(self._points.t)
        long_gaps = int(np.count_nonzero(gaps > STEPS_GRANTED * self._coarsest))
        return STEPS_GRANTED + STEPS_SHARED // max(1, long_gaps)

    def _gaps_around(self, start: Floats, end: Floats) -> Floats:
        """The length of the gap that contains each interval. An interval outside the record gets its own length."""
        t = self._points.t
        after = t.searchsorted(start, "right")
        is_inside = (after > 0) & (after < len(t))
        after = np.clip(after, 1, len(t) - 1)
        return np.where(is_inside, t[after] - t[after - 1], end - start)
