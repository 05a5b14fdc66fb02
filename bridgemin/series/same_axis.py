"""A second record, which is a guide or an example, on the axis of time of its series."""

from dataclasses import replace

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.errors import refusal
from bridgemin.remarks import Setting, Words
from bridgemin.series.calendar import Calendar
from bridgemin.series.points import Points
from bridgemin.series.stamps import Stamps, split

# Times within this many units in the last place differ only by rounding, and are treated as equal.
ROUNDING_IN_ULPS = 8


def on_axis_of(record: Points, series: Points, role: str) -> Points:
    """The record on the series' axis, without days that the axis leaves out. Refusals call it by its `role`."""
    own, other, t, x = series.calendar, record.calendar, record.t, record.x
    if _kind(own) != _kind(other):
        remedy: Words = "write them in the same way"
        if own and other and own.dated and other.dated:
            remedy = ("say which zone those without one are in, with ", Setting("timezone"))
        cause = f"the {role}'s times are {_kind(other)}, and the series' are {_kind(own)}"
        raise refusal(f"{role}'s times", cause, record.origin, remedy)
    if own and other:
        moments = other.stamps(t)
        t = own.place(Stamps(*split(moments), np.full(len(t), other.utc), dated=own.dated))
        if own.share_open < 1:
            # A time on a weekend comes back as the start of Monday.
            is_open = np.abs(own.stamps(t) - moments) < np.timedelta64(1, "s")
            t, x = t[is_open], x[is_open]
        if series.ends_days and other.whole_days:
            t = t + 1
    t, firsts = np.unique(snapped_to(series.t, t), return_index=True)
    return replace(record, t=t, x=x[firsts], calendar=own, lines=None, ends_days=series.ends_days)


def snapped_to(known: Floats, times: Floats) -> Floats:
    """The times, each replaced by a known one if the two differ only by rounding."""
    nearest = nearest_among(known, times)
    return np.where(np.abs(times - nearest) <= ROUNDING_IN_ULPS * np.spacing(np.abs(nearest)), nearest, times)


def nearest_among(known: Floats, times: Floats) -> Floats:
    """For each time, the nearest of the sorted `known` ones."""
    return np.asarray(known[np.rint(np.interp(times, known, np.arange(len(known)))).astype(int)])


def _kind(calendar: Calendar | None) -> str:
    if calendar is None:
        return "plain numbers"
    if not calendar.dated:
        return "times without a date"
    return "dates with a time zone" if calendar.utc else "dates without a time zone"
