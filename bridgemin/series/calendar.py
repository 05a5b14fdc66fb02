"""The axis of a dated series: times are measured in days from the first, and given back as dates."""

from dataclasses import dataclass
from datetime import UTC, tzinfo
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Floats, Ints
from bridgemin.names import DateOrder
from bridgemin.series import zones
from bridgemin.series.stamps import Stamps, as_moments, split
from bridgemin.series.zones import DAY_IN_SECONDS

Unit = Literal["s", "ms", "us", "ns"]

# A second, a day and each unit, in nanoseconds.
SECOND = 10**9
DAY = DAY_IN_SECONDS * SECOND
UNITS: dict[Unit, int] = {"s": SECOND, "ms": 10**6, "us": 10**3, "ns": 1}
# Rounding is invisible if it moves times by less than this fraction of the unit, or of the gaps between them.
INVISIBLE = 1e-3
# The largest count of nanoseconds that safely fits in 64 bits: 291 years either way.
MOST_TICKS = 9.2e18
_EPOCH = np.datetime64(0, "s")


@dataclass(frozen=True)
class Calendar:
    """How times on the axis relate to dates.

    Attributes:
        origin: The moment t = 0, in nanoseconds since 1970.
        unit: The finest unit that the data use.
        order: The data's order of day and month, if that mattered.
        dated: False for times of day alone, and for durations.
        utc: Whether the moments are in UTC. If not, they are wall-clock times of no known zone.
        whole_days: Whether the data are dates without times.
        zone: The zone in which results are given, if that is not UTC.
        time_format: The data's format, if one was named.
        offsets: The offsets from UTC that the data's times were written with, in seconds.
    """

    origin: int
    unit: Unit
    order: DateOrder | None
    dated: bool
    utc: bool
    whole_days: bool
    zone: tzinfo | None = None
    time_format: str | None = None
    offsets: tuple[int, ...] = ()
    # The fraction of calendar days that count on the axis. It is below 1 if weekends are left out.
    share_open: ClassVar[float] = 1.0

    @classmethod
    def of(
        cls, stamps: Stamps, zone: tzinfo | None = None, time_format: str | None = None
    ) -> tuple[Floats, "Calendar"]:
        """The stamps in days from the earliest, and their calendar. Either all stamps must have a zone, or none."""
        seconds, nanoseconds = stamps.seconds, stamps.nanoseconds
        first = seconds.min()
        origin = int(first) * SECOND + int(nanoseconds[seconds == first].min())
        unit = next(name for name, size in UNITS.items() if not np.any(nanoseconds % size))
        utc = bool(stamps.zoned.any())
        whole_days = stamps.dated and not utc and unit == "s" and not np.any(seconds % DAY_IN_SECONDS)
        offsets = stamps.offsets if zone is None else ()
        if zone is UTC:
            zone = None
        calendar = cls(origin, unit, stamps.order, stamps.dated, utc, whole_days, zone, time_format, offsets)
        return calendar._on_axis(seconds, nanoseconds), calendar

    @classmethod
    def measure(cls, dates: Any) -> tuple[Floats, "Calendar"]:
        """Like `of`, for the dates or durations of Python and its libraries. Raises ValueError."""
        moments, zone = as_moments(dates)
        if moments.ndim != 1 or not len(moments):
            raise ValueError("the dates must be a sequence of one dimension, and not empty")
        if np.isnat(moments).any():
            raise ValueError(f"the date at position {np.isnat(moments).argmax()} is missing (NaT)")
        return cls.of(_as_stamps(moments, zone), zone)

    @property
    def resolution(self) -> float:
        """The data's finest unit, in days."""
        return UNITS[self.unit] / DAY

    def days(self, dates: Any) -> Floats:
        """The times on this axis of a sequence of dates. NaT gives NaN. Raises ValueError."""
        moments, zone = as_moments(dates)
        known = ~np.isnat(moments)
        t = np.full(len(moments), np.nan)
        if known.any():
            t[known] = self.place(_as_stamps(moments[known], zone))
        return t

    def place(self, stamps: Stamps) -> Floats:
        """The times on this axis of the stamps. One without a zone is in the data's zone. Raises ValueError."""
        if stamps.dated != self.dated:
            raise ValueError("the data's times have dates" if self.dated else "the data's times have no date")
        if stamps.zoned[0] and not self.utc:
            raise ValueError("the data's times have no time zone")
        seconds = zones.first_pass(self.zone, stamps.seconds) if self.zone and not stamps.zoned[0] else stamps.seconds
        return self._on_axis(seconds, stamps.nanoseconds)

    def dates(self, t: Any) -> Any:
        """A pandas Timestamp for one time, or an index for several, in the data's zone. NaN gives NaT.

        Times without a date come as Timedeltas.
        """
        import pandas as pd

        stamps = self._rounded(np.atleast_1d(np.asarray(t, dtype=float)), gap=0.0)
        index: Any = pd.DatetimeIndex(stamps) if self.dated else pd.TimedeltaIndex(stamps - _EPOCH)
        if self.utc and self.dated:
            index = index.tz_localize(UTC).tz_convert(self.zone or UTC)
        return index if np.ndim(t) else index[0]

    def stamps(self, t: Floats) -> NDArray[np.datetime64]:
        """The times as datetime64, in the data's unit or in a finer one if rounding would visibly move them."""
        return self._rounded(t, gap=np.abs(np.diff(t[np.isfinite(t)])).min(initial=np.inf))

    def local_stamps(self, t: Floats) -> NDArray[np.datetime64]:
        """What the clocks of the data's zone show at these times."""
        stamps = self.stamps(t)
        return np.asarray(stamps + self._offsets(stamps).astype("timedelta64[s]"))

    def labels(self, t: Floats) -> NDArray[Any]:
        """These times as ISO text."""
        stamps = self.stamps(t)
        if self.whole_days and np.all(t == np.rint(t)):
            return np.datetime_as_string(stamps, unit="D")
        if self.zone is not None:
            distinct, which = np.unique(self._offsets(stamps), return_inverse=True)
            suffixes = np.array([zones.offset_text(offset) for offset in distinct.tolist()], dtype=str)
            return np.strings.add(np.datetime_as_string(self.local_stamps(t)), suffixes[which])
        text = np.datetime_as_string(stamps, timezone="UTC" if self.utc else "naive")
        return text if self.dated else np.array([_clock_text(stamp) for stamp in text])

    def _on_axis(self, seconds: Ints, nanoseconds: Ints) -> Floats:
        # Counted in the data's own unit the ticks are whole numbers, so the last division is the only rounding.
        size = UNITS[self.unit]
        origin_seconds, origin_nanoseconds = divmod(self.origin, SECOND)
        ticks = (seconds - origin_seconds) * (SECOND / size) + (nanoseconds - origin_nanoseconds) / size
        return ticks / (DAY / size)

    def _rounded(self, t: Floats, gap: float) -> NDArray[np.datetime64]:
        known = np.isfinite(t)
        days = np.where(known, t, 0.0)
        unit = self._unit_for(days, gap)
        ticks = np.rint(days * (DAY / UNITS[unit])).astype(np.int64)
        stamps = (self.origin // UNITS[unit] + ticks).astype(f"datetime64[{unit}]")
        return np.where(known, stamps, np.datetime64("NaT", unit))

    def _unit_for(self, t: Floats, gap: float) -> Unit:
        if self.unit == "ns":
            ends = np.array([t.min(initial=0), t.max(initial=0)]) * DAY
            fits = max(np.abs(ends).max(), np.abs(ends + float(self.origin)).max()) < MOST_TICKS
            return "ns" if fits else "us"
        for unit, size in UNITS.items():
            if UNITS["us"] < size <= UNITS[self.unit]:
                ticks = t * (DAY / size)
                if INVISIBLE * gap * DAY > size or np.all(np.abs(ticks - np.rint(ticks)) < INVISIBLE):
                    return unit
        return "us"

    def _offsets(self, stamps: NDArray[np.datetime64]) -> Ints:
        found = np.zeros(stamps.shape, dtype=np.int64)
        if self.zone is not None:
            known = ~np.isnat(stamps)
            found[known] = zones.offsets(self.zone, split(stamps[known])[0])
        return found


def _clock_text(stamp: str) -> str:
    """The time of day of a stamp that counts from day 0 (1970-01-01), after the number of days if that is not 0."""
    date, _, clock = stamp.partition("T")
    days = int(np.datetime64(date, "D").astype(np.int64))
    return f"{days} days {clock}" if days else clock


def _as_stamps(moments: NDArray[Any], zone: tzinfo | None) -> Stamps:
    dated = moments.dtype.kind == "M"
    return Stamps(*split(moments if dated else _EPOCH + moments), np.full(len(moments), zone is not None), dated)
