"""`suggest`: the next t to evaluate, from the user's file alone."""

from math import nan
from typing import Any

import numpy as np
import pandas as pd

from bridgemin.core.base import Floats
from bridgemin.errors import BadField, bad_value
from bridgemin.files.syntax.cells import as_cells
from bridgemin.files.syntax.numbers import is_number
from bridgemin.files.syntax.stamps import read_stamps
from bridgemin.files.times import on_axis
from bridgemin.outputs.report import Report, Table
from bridgemin.outputs.rounding import DRAWN_DIGITS, rounded
from bridgemin.outputs.view import number
from bridgemin.remarks import MOST_PLACES_LISTED, counted, some_of
from bridgemin.search.outlook import Outlook
from bridgemin.search.plot import SearchPlot
from bridgemin.search.state import Search
from bridgemin.series.calendar import Calendar
from bridgemin.series.points import Points

CONFIDENCE = 0.95
# The ends of the interval are printed with enough digits to show this share of its width.
SHOWN_SHARE = 1e-3


def run(search: Search, count: int) -> Report:
    points, budget = search.points, search.budget
    proposed, outlook = search.propose(count) if search.times_left else np.empty(0), search.outlook(CONFIDENCE)
    # There is no warning about outliers here, since an extreme value is what a search looks for.
    report = Report("suggest")
    report.logbook.take_over(points.logbook)
    report.logbook.take_over(outlook.logbook)
    if len(running := search.running):
        listed = some_of([points.label(t) for t in running], MOST_PLACES_LISTED)
        report.logbook.note(
            "pending", f"{counted(len(running), 'evaluation')} without a value, at t = {listed}, taken as still running"
        )
    title, about = "Evaluate next", _about(search, outlook)
    if not len(proposed):
        title = "No whole number is left to try"
    elif budget is not None and budget <= len(points.each_reading[0]) + len(search.everything.failed) + len(running):
        title, about = f"The budget of {counted(budget, 'evaluation')} is spent", [*about, "To go on, evaluate next:"]
        report.logbook.note("spent budget", f"the budget of {budget:,} evaluations is already spent")
    state = _state(search, outlook)
    # Without a next t, one row still carries the result.
    frame = pd.DataFrame({"t": _labels(search, proposed) if len(proposed) else [nan], **state})
    # t is printed in full, so that the user pastes back exactly the point that was proposed.
    table = Table(title, frame, about, hidden=tuple(state), resolution={"t": 0})
    report.tables["suggest"] = table
    report.figures["suggest"] = lambda: SearchPlot(search, outlook, CONFIDENCE, proposed)
    return report


def _labels(search: Search, times: Floats) -> Any:
    return search.as_given(times) if search.integer else search.points.labels(times)


def _best_label(search: Search) -> object:
    (label,) = _labels(search, np.array(search.best[:1]))
    return label


def _state(search: Search, outlook: Outlook) -> dict[str, object]:
    """The columns that describe the state of the search, which are repeated for each proposed t."""
    has_values = len(search.known.t) > 0
    low, high = outlook.interval
    return {
        "best_t": _best_label(search) if has_values else nan,
        "best_x": search.best[1] if has_values else nan,
        "ci_low": low,
        "ci_high": high,
        "expected_gain": outlook.expected_gain,
        "sigma2": outlook.sigma2,
        "model": outlook.model or nan,
        **search.about_noise,
    }


def _about(search: Search, outlook: Outlook) -> list[str]:
    if not len(search.known.t):
        return ["No points within the bounds yet." if search.count_outside else "No points yet."]
    best, (low, high) = search.best[1], outlook.interval
    if outlook.model is None:
        return [f"Best so far: {best:.15g} at t = {_best_label(search)}"]
    found, ends = f"{best:.15g}", [number(end, SHOWN_SHARE * (high - low)) for end in (low, high)]
    gain, observed = f"{outlook.expected_gain:.6g}", ""
    if search.about_noise:
        # These are Monte Carlo estimates, so they are printed with fewer digits.
        found, *ends = (rounded(value, high - low, DRAWN_DIGITS) for value in (best, low, high))
        found, gain = f"about {found}", f"{outlook.expected_gain:.2g}"
        observed = f", where {search.about_noise['observed']:.15g} was observed"
    return [
        f"Best so far: {found} at t = {_best_label(search)}{observed}",
        f"{CONFIDENCE:.0%} interval for the true {search.extreme_name}: {' to '.join(ends)}",
        f"Expected gain left: {gain}",
        outlook.description,
    ]


def read_bounds(points: Points, times: Floats, bounds: tuple[str, str] | None) -> tuple[float, float]:
    """Parse the bounds, which default to the range of the `times`. With none, date bounds also set the calendar."""
    if bounds is None:
        return float(times[0]), float(times[-1])
    if not len(times) and not points.calendar and not is_number(bounds[0]):
        try:
            _, points.calendar = Calendar.of(read_stamps(as_cells(bounds[:1]), None))
        except BadField as error:
            raise bad_value(error.remark.cause, "bounds") from None
    low, high = on_axis(bounds, points.calendar, "bounds").tolist()
    if not (low < high and np.isfinite(high - low)):
        raise bad_value(f"the first must be below the second, not {bounds[0]} and {bounds[1]}", "bounds")
    return low, high
