"""Warnings that the options may not suit a record, or that an answer depends on something that no model can know."""

import numpy as np

from bridgemin.core.fitting.steps import LONG_GAP, usual_length
from bridgemin.models.advice import zero_may_be_no_bound
from bridgemin.models.base import Model
from bridgemin.names import HELD, LEARNED, NO_CYCLE
from bridgemin.options import Question
from bridgemin.readings.unread_hours import FEWEST_FOR_A_HABIT
from bridgemin.remarks import Remark, Setting
from bridgemin.series.lengths import A_MONDAY
from bridgemin.series.open_clock import on_weekends
from bridgemin.series.points import Points

# The fewest readings and days for which a lack of weekend readings is unlikely to be chance.
FEWEST_ON_WEEKDAYS, FEWEST_DAYS = 10, 11
# The longest median step, in days, at which leaving out weekends is advised. Sparser records gain little from it.
LONGEST_DAILY_STEP = 1.5
# The number of readings of a long record that are examined to find its usual spacing.
MOST_LOOKED_AT = 20_000
# The number of readings on each side of a gap by whose spacing it is judged.
READINGS_BESIDE = 10
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
# Readings keep to one weekday if this share of the first MOST_DATED do.
NEARLY_ALL, MOST_DATED = 0.85, 500


def warnings_about(model: Model) -> list[Remark]:
    """All the warnings about a fitted model and its readings that do not depend on a question."""
    warnings = [*model.points.warnings, *model.warnings(), *advise_closing(model.points)]
    return warnings if model.facts.holds_values else [*advise_steps(model.points), *warnings, *advise_dating(model)]


def advise_steps(points: Points) -> list[Remark]:
    """Warn if the rows do not seem to be the values at single instants, as most models take them to be."""
    if points.of_periods:
        cause = "the times are periods, but each value is taken as a reading at one instant"
        remedy = ("if they are means over periods, give ", Setting("averaged", points.of_periods))
        return [Remark("period means", cause, remedy, points.origin)]
    if points.resting_value is not None:
        cause = (
            f"the long gaps begin at {points.resting_value:.15g} and end with a jump, as in a log that records only "
            "changes, but the series is taken to drift across them"
        )
        held = ("if each value stands until the next, give ", Setting("model", HELD))
        return [Remark("log of changes", cause, held, points.origin)]
    return []


def advise_dating(model: Model) -> list[Remark]:
    calendar = model.points.calendar
    if not (model.options.closed and model.options.dated is None and calendar and calendar.whole_days):
        return []
    cause = "a bare date is taken as the start of its day, so for closes each day's trading is dated a day early"
    remedy = ("if these are closes, give ", Setting("dated", "end"), ", and otherwise ", Setting("dated", "start"))
    return [Remark("bare dates", cause, remedy, model.points.origin)]


def advise_closing(points: Points) -> list[Remark]:
    calendar, t = points.calendar, points.t
    if calendar is None or not calendar.dated or calendar.share_open < 1:
        return []
    is_too_short = len(t) < FEWEST_ON_WEEKDAYS or t[-1] - t[0] < FEWEST_DAYS
    if is_too_short or np.median(np.diff(t[:MOST_LOOKED_AT])) > LONGEST_DAILY_STEP:
        return []
    if on_weekends(points, t[:MOST_LOOKED_AT]).any() or on_weekends(points, t).any():
        return []
    cause = "no reading falls on a weekend, and each weekend counts as two days of movement"
    remedy: tuple[str | Setting, ...] = (
        "if the series stands still then, as a market does, give ",
        Setting("closed", "weekends"),
    )
    if calendar.whole_days and not points.ends_days:
        remedy = (*remedy, ", and for its closes ", Setting("dated", "end"))
    return [Remark("weekends", cause, remedy, points.origin)]


def hint_of_more(points: Points, t_best: float, stretch: tuple[float, float], maximum: bool) -> list[Remark]:
    """Warn if the record's most extreme reading borders an outage, in which the series may have gone much further."""
    t, x = points.t, points.x
    index = int(t.searchsorted(t_best))
    if np.isnan(t_best) or x[index] != (x.max() if maximum else x.min()) or np.count_nonzero(x == x[index]) > 1:
        return []
    high = "high" if maximum else "low"
    for start, which, course in ((index - 1, "first after", "back from"), (index, "last before", "to")):
        ends = t[max(start, 0) : start + 2]
        # A sensor may change its pace, so an outage must be long beside the steps on each side of it.
        sides = np.diff(t[: start + 1][-READINGS_BESIDE:]), np.diff(t[start + 1 :][:READINGS_BESIDE])
        usual = max((usual_length(steps) for steps in sides if len(steps)), default=np.inf)
        if np.ptp(ends) > LONG_GAP * usual and ends[0] < stretch[1] and ends[-1] > stretch[0]:
            cause = (
                f"the {high}est reading is the {which} the outage from {' to '.join(map(points.label, ends))}, "
                f"so the series may have been on its way {course} far {high}er, which the interval does not allow for"
            )
            return [Remark("extreme at an outage", cause, place=points.place(index))]
    return []


def advise_bound(model: Model, question: Question, low: float, high: float) -> list[Remark]:
    """Suggest a bound at 0 if an interval crosses 0 and no reading does, unless a level at or past 0 is asked about."""
    x, options = model.points.x, model.options
    if low < 0 <= x.min() and options.floor is None and min(question.levels_and_ends, default=1) > 0:
        side, bound = "below", "floor"
    elif high > 0 >= x.max() and options.ceiling is None and max(question.levels_and_ends, default=-1) < 0:
        side, bound = "above", "ceiling"
    else:
        return []
    if zero_may_be_no_bound(model.points):
        return []
    remedy = (f"if the series cannot go {side} 0, say so with ", Setting(bound, 0))
    return [Remark("crosses zero", f"an interval reaches {side} 0, and no reading does", remedy, model.points.origin)]


def warn_of_one_weekday(model: Model) -> list[Remark]:
    """The warning for a mean or a count of spells, if it rests on readings that cannot see a weekly cycle."""
    points, calendar = model.points, model.points.in_own_zone().calendar
    if NO_CYCLE in model.options.cycle or model.facts.holds_values or len(points.t) < FEWEST_FOR_A_HABIT:
        return []
    if calendar is None or not calendar.dated:
        return []
    days = calendar.local_stamps(points.t[:MOST_DATED] - points.ends_days)
    counts = np.bincount((days.astype("datetime64[D]") - A_MONDAY).astype(np.int64) % len(WEEKDAYS))
    if counts.max() < NEARLY_ALL * counts.sum():
        return []
    cause = f"the readings fall on {WEEKDAYS[counts.argmax()]}s, so the answer leaves out any weekly cycle"
    remedy = ("if there is one, add readings on other days; if not, say so with ", Setting("cycle", NO_CYCLE))
    return [Remark("one weekday", cause, remedy, points.origin)]


def warn_of_idle_guide(model: Model, question: Question) -> list[Remark]:
    if model.options.guide is None or model.options.name == LEARNED or question.weighted:
        return []
    cause = ("only ", Setting("model", LEARNED), " follows a guide, so this answer does not use it")
    remedy = ("under any model, it can weight a mean with ", Setting("weighted", True))
    return [Remark("guide unused", cause, remedy, model.options.guide.origin)]
