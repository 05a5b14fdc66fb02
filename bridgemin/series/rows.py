"""The one constructor of points. A file, a config and Python's arrays all become rows, and rows become points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bridgemin.core.base import Bools, Floats, Ints
from bridgemin.errors import BadField
from bridgemin.logbook import Logbook
from bridgemin.names import Repeats
from bridgemin.remarks import Setting, Words, counted
from bridgemin.series.calendar import Calendar
from bridgemin.series.points import Points


@dataclass
class Rows:
    """Readings in the order given. `x` is NaN where there is no value. The other fields are those of `Points`."""

    t: Floats
    x: Floats
    calendar: Calendar | None = None
    names: tuple[str, str] = ("t", "x")
    lines: Ints | None = None
    lows: Floats | None = None
    highs: Floats | None = None
    made_up: bool = False

    def as_points(
        self,
        logbook: Logbook,
        missing: Sequence[float] = (),
        declared: Sequence[float] = (),
        fewest: int = 2,
        repeats: Repeats | None = None,
    ) -> Points:
        """The points in order of time, without the rows that have no value, and with exact repeats merged.

        The codes for no value are those that the user calls `missing`, and those that a file has `declared`.
        Raises BadField for a time with two values, unless `repeats` says which to keep.
        Raises Refusal if fewer than `fewest` points are left.
        """
        unvalued = np.isnan(self.x) | among(self.x, missing)
        logbook.skipped(self._lines_of(unvalued), "with a missing value")
        for code in declared:
            coded = among(self.x, [code]) & ~unvalued
            why = f"with {code:.15g}, which the file declares to mean no value"
            logbook.skipped(self._lines_of(coded), why, harmless=True)
            unvalued |= coded

        # Most series need no sorting or merging, and a slice avoids copying their arrays.
        kept: Ints | slice = slice(None)
        x, counts, averaged, lows, highs = self.x, None, None, self.lows, self.highs
        if unvalued.any() or not (self.t[1:] > self.t[:-1]).all():
            rows = np.flatnonzero(~unvalued)
            rows = rows[np.argsort(self.t[rows], kind="stable")]
            starts = np.flatnonzero(np.diff(self.t[rows], prepend=-np.inf))
            kept = rows[starts]
            x, counts = self._merged(rows, starts, repeats, logbook)
            averaged = None if counts is None else self.x[rows]
            if lows is not None and highs is not None:
                lows, highs = np.fmin.reduceat(lows[rows], starts), np.fmax.reduceat(highs[rows], starts)
        points = Points(
            self.t[kept],
            x,
            self.calendar,
            self.names,
            logbook,
            lines=None if self.lines is None else self.lines[kept],
            unvalued=self.t[unvalued],
            lows=None if lows is None else np.fmin(lows, x),
            highs=None if highs is None else np.fmax(highs, x),
            made_up=self.made_up,
            counts=counts,
            averaged=averaged,
        )
        if len(points.t) < fewest:
            reason = (" (", logbook.skips[-1], ")") if logbook.skips else ()
            cause = f"at least two distinct points are needed, found {len(points.t)}"
            raise logbook.refusal("too few points", (cause, *reason))
        return points

    def _lines_of(self, chosen: Bools) -> Ints:
        return chosen.nonzero()[0] if self.lines is None else self.lines[chosen]

    def _merged(
        self, rows: Ints, starts: Ints, repeats: Repeats | None, logbook: Logbook
    ) -> tuple[Floats, Ints | None]:
        """The value at each time, and for means their counts. `starts` has each time's first position in `rows`."""
        x, counts, extra = self.x[rows], np.diff(starts, append=len(rows)), len(rows) - len(starts)
        if not extra:
            return x, None
        if repeats is None:
            conflicts = np.flatnonzero(x != x[starts].repeat(counts))
            if len(conflicts):
                raise self._two_values(int(rows[conflicts[0] - 1]), int(rows[conflicts[0]]))
            logbook.note("exact repeats", f"merged {counted(extra, 'exact repeat')} of other rows")
            return x[starts], None
        times = counted(int(np.count_nonzero(counts > 1)), "time")
        logbook.note("repeats", f"took the {repeats} of the several values at {times}")
        if repeats == "mean":
            return np.add.reduceat(x, starts) / counts, counts
        if repeats in ("first", "last"):
            return x[starts if repeats == "first" else starts + counts - 1], None
        return (np.minimum if repeats == "lowest" else np.maximum).reduceat(x, starts), None

    def _two_values(self, first: int, second: int) -> BadField:
        cause = f"t = {Points(self.t, self.x, self.calendar).label(self.t[first])} has two values"
        if self.lines is None:
            return BadField(second, f"{cause}, {self.x[first]:.15g} and {self.x[second]:.15g}", kind="two values")
        cause += f": {self.x[second]:.15g} here, and {self.x[first]:.15g} on line {self.lines[first]}"
        remedy: Words = (
            "say what to keep with ",
            Setting("repeats"),
            " (mean, first, last, lowest or highest), or if the file holds several series, pick one with ",
            Setting("where", "COLUMN=VALUE"),
        )
        if self.calendar is not None and self.calendar.whole_days:
            remedy = (
                *remedy,
                "; if another column has the hour, join it with ",
                Setting("columns", ("DATE+HOUR", "VALUE")),
            )
        return BadField(second, cause, remedy, kind="two values")


def among(x: Floats, codes: Sequence[float]) -> Bools:
    """Which values equal one of the codes, exactly or as single precision stores it: -999.9 as -999.900024."""
    found = np.zeros(len(x), dtype=bool)
    for code in codes:
        found |= x == code
        # Single precision holds six digits, and numbers below 1e38.
        if abs(code) < 1e38 and float(f"{code:.6g}") == code != float(np.float32(code)):
            single = float(np.float32(code))
            margin = abs(single - code) / 10
            found |= (x >= single - margin) & (x <= single + margin)
    return found
