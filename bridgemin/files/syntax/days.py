"""The dates in a column of times, in days since 1970: the order of day and month, and a short or absent year."""

from typing import NamedTuple

import numpy as np

from bridgemin.core.base import Bools, Ints
from bridgemin.errors import BadField, quoted
from bridgemin.files.syntax.cells import Cells, text_at
from bridgemin.files.syntax.forms import MONTHS, Matched
from bridgemin.logbook import Logbook
from bridgemin.names import DateOrder
from bridgemin.remarks import Setting

# As in POSIX, two-digit years run from 1969 to 2068. If the dates then span over 50 years, that is likely wrong.
FIRST_SHORT_YEAR = 1969
LONGEST_SHORT_SPAN_IN_DAYS = 50 * 366
# The years in which dates without a year may start. One is chosen in which all exist. The last is a leap year.
ASSUMED_YEARS = (1970, 1971, 1969, 1972)
NO_YEAR = "no year"
DAYS_IN_A_LEAP_YEAR = 366
THURSDAY = 4
# The step back, in days, beyond which a new year begins. A shorter one is a row out of order.
SHORTEST_STEP_TO_A_NEW_YEAR = 31
# If a larger share of the steps go against the main direction, the rows count as unsorted.
MOST_NEW_YEARS_SHARE = 1 / 3


class Days(NamedTuple):
    """Dates in days since 1970. `order` is the order of day and month, if it mattered."""

    days: Ints
    order: DateOrder | None


def read_days(
    cells: Cells, groups: list[Matched], given: DateOrder | None, format_is_given: bool, logbook: Logbook
) -> Days:
    """The date of each cell. `given` is the order of day and month that the user gave, if any. Raises BadField."""
    if groups[0].has("month", "month_name", "day_of_year") and not groups[0].has("year", "left"):
        return Days(_without_years(cells, groups, logbook), None)
    days, order = _in_the_one_order(cells, groups, given)
    short = [group.shape.rows for group in groups if _has_short_year(group, order)]
    if not short or np.ptp(days[np.concatenate(short)]) <= LONGEST_SHORT_SPAN_IN_DAYS:
        return Days(days, order)
    return _over_two_centuries(cells, groups, Days(days, order), format_is_given, logbook)


def _all_days(groups: list[Matched], order: DateOrder | None, added_years: Ints | None = None) -> tuple[Ints, Bools]:
    count = sum(len(group.shape.rows) for group in groups)
    days, valid = np.zeros(count, dtype=np.int64), np.ones(count, dtype=bool)
    for group in groups:
        rows = group.shape.rows
        days[rows], valid[rows] = _days(group, order, None if added_years is None else added_years[rows])
    return days, valid


def _in_the_one_order(cells: Cells, groups: list[Matched], given: DateOrder | None) -> tuple[Ints, DateOrder | None]:
    """The days, and the one order of day and month that suits every cell, if an order is needed."""
    found: dict[DateOrder | None, Ints] = {}
    first_invalid = []
    for order in _possible_orders(groups, given):
        days, valid = _all_days(groups, order)
        if valid.all():
            found[order] = days
        else:
            first_invalid.append(int(valid.argmin()))
    if not found:
        index = max(first_invalid)
        cause = f"{quoted(text_at(cells, index))} is not a valid date"
        if given:
            cause += f" in the order {given}"
        elif index > 0 and len(first_invalid) > 1:
            cause += " in the order of the lines above it"
        raise BadField(index, cause)

    chosen, days = next(iter(found.items()))
    differs = np.any([other != days for other in found.values()], axis=0)
    if differs.any():
        index = int(differs.argmax())
        choices = [part for order in found for part in (" or ", Setting("date_order", order))]
        cause = f"the order of day and month in {text_at(cells, index)!r} is ambiguous"
        raise BadField(index, cause, ("use ", *choices[1:]), kind="ambiguous dates")
    return days, chosen


def _possible_orders(groups: list[Matched], given: DateOrder | None) -> list[DateOrder | None]:
    if given or not any(group.has("left") for group in groups):
        return [given]
    # 01/02/03 is never year first unless the user says so; 01-02-03 may be.
    if groups[0].has("left") and groups[0].shape.text[groups[0].match.end("left")] != "-":
        return ["dmy", "mdy"]
    return ["ymd", "dmy", "mdy"]


def _days(group: Matched, order: DateOrder | None, added_years: Ints | None) -> tuple[Ints, Bools]:
    """Days since 1970, and whether each is a real date. Times without a date fall on day 0."""
    year = group.number(_year_group(group, order), default=ASSUMED_YEARS[0])
    if _has_short_year(group, order):
        year = FIRST_SHORT_YEAR + (year - FIRST_SHORT_YEAR) % 100
    if added_years is not None:
        year = year + added_years
    if group.has("week"):
        return _days_of_weeks(year, group.number("week"), group.number("weekday", default=1))
    if group.has("day_of_year"):
        month, day = np.ones_like(year), group.number("day_of_year")
    elif group.has("quarter"):
        month, day = 3 * group.number("quarter") - 2, np.ones_like(year)
    elif group.has("left"):
        month = group.number("left" if order == "mdy" else "middle")
        day = group.number({"dmy": "left", "mdy": "middle", "ymd": "right"}[order or "ymd"])
    else:
        named_month = MONTHS[group.match["month_name"].lower()] if group.has("month_name") else 1
        month = group.number("month", default=named_month)
        day = group.number("day", default=1)

    months = 12 * (year - 1970) + month - 1
    days = _first_day(months) + day - 1
    end = _first_day(months + (12 if group.has("day_of_year") else 1))
    return days, (year >= 1) & (month >= 1) & (month <= 12) & (day >= 1) & (days < end)


def _days_of_weeks(year: Ints, week: Ints, weekday: Ints) -> tuple[Ints, Bools]:
    """Like `_days`, for ISO 8601 weeks. These run from Monday, day 1, and belong to the year of their Thursday."""
    start, end = _first_day(12 * (year - 1970)), _first_day(12 * (year + 1 - 1970))
    # Day 0 was a Thursday.
    thursday = start + -start % 7 + 7 * (week - 1)
    return thursday + weekday - THURSDAY, (year >= 1) & (week >= 1) & (thursday < end) & (weekday >= 1) & (weekday <= 7)


def _first_day(months_since_1970: Ints) -> Ints:
    # The months of the span are far fewer than the rows.
    first = months_since_1970.min()
    span = np.arange(first, months_since_1970.max() + 1).astype("datetime64[M]")
    first_days: Ints = span.astype("datetime64[D]").astype(np.int64)
    return first_days[np.asarray(months_since_1970 - first, dtype=np.int64)]


def _year_group(group: Matched, order: DateOrder | None) -> str:
    if not group.has("left"):
        return "year"
    return "left" if order == "ymd" else "right"


def _has_short_year(group: Matched, order: DateOrder | None) -> bool:
    return group.shape.digits_of(group.match, _year_group(group, order)).shape[1] in (1, 2)


def _over_two_centuries(
    cells: Cells, groups: list[Matched], read: Days, format_is_given: bool, logbook: Logbook
) -> Days:
    """Settle the century of two-digit years that seem to span a long time.

    Sorted rows that jump once by a century, as from 12/31/68 to 01/01/69, began before 1969.
    """
    steps = np.diff(read.days)
    jumps = np.flatnonzero(np.abs(steps) > LONGEST_SHORT_SPAN_IN_DAYS)
    latest = int(read.days.argmax())
    example = quoted(text_at(cells, latest))
    if len(jumps) == 1 and len(steps) > 1 and np.all(np.delete(steps, jumps) * steps[jumps] <= 0):
        before_the_jump = np.arange(len(cells)) <= jumps[0]
        days, valid = _all_days(groups, read.order, -100 * (before_the_jump == (steps[jumps[0]] < 0)))
        if valid.all():
            logbook.note("century", f"by the order of the rows, {example} is before {FIRST_SHORT_YEAR}")
            return Days(days, read.order)
    cause = f"the century of {example} is ambiguous"
    rule = f"two-digit years from {FIRST_SHORT_YEAR} to {FIRST_SHORT_YEAR + 99}"
    if format_is_given:
        logbook.warn("century", f"{cause}: %y reads {rule}")
        return read
    raise BadField(latest, cause, ("a ", Setting("time_format"), f" with %y reads {rule}"), kind="century")


def _without_years(cells: Cells, groups: list[Matched], logbook: Logbook) -> Ints:
    """Give years to dates without them. A new one begins where sorted rows step back, as from December to January."""
    first_year, leap_year = ASSUMED_YEARS[0], ASSUMED_YEARS[-1]
    within_a_year, valid = _all_days(groups, None, np.full(len(cells), leap_year - first_year))
    if not valid.all():
        raise BadField(int(valid.argmin()), f"{quoted(text_at(cells, int(valid.argmin())))} is not a valid date")
    steps = np.diff(within_a_year)
    half = DAYS_IN_A_LEAP_YEAR // 2
    shortest_ways = (steps + half) % DAYS_IN_A_LEAP_YEAR - half
    direction = -1 if np.any(steps < 0) and np.sign(shortest_ways).sum() < 0 else 1
    new_years = direction * steps < -SHORTEST_STEP_TO_A_NEW_YEAR
    in_order = np.count_nonzero(direction * steps < 0) <= max(1, MOST_NEW_YEARS_SHARE * np.count_nonzero(steps))
    years = direction * np.cumsum(np.append(False, new_years & in_order))

    tried = {year: _all_days(groups, None, years - years.min() + year - first_year) for year in ASSUMED_YEARS}
    possible = {year: days for year, (days, valid) in tried.items() if valid.all()}
    if not possible:
        index = int(tried[first_year][1].argmin())
        raise BadField(index, f"{quoted(text_at(cells, index))} is a leap day, and is not four years from the others")
    # Take the year that gives the shortest span, so as not to add a leap day that the dates do not show.
    year = min(possible, key=lambda year: int(np.ptp(possible[year])))
    cause = f"the dates have no year, so they are taken to start in {year}"
    if not in_order:
        logbook.warn(NO_YEAR, f"{cause}, and being in no order, to end in it")
        return possible[year]
    if new_years.any():
        cause += f", with a new year at {quoted(text_at(cells, int(new_years.argmax()) + (direction > 0)))}"
    logbook.note(NO_YEAR, cause)
    return possible[year]
