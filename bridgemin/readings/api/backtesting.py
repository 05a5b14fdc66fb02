"""`backtest`: how often the intervals hold on a dense record of the caller's own."""

from collections.abc import Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from bridgemin.files.arrays import as_second_record, read_arrays, with_bars
from bridgemin.names import ROLES, Closed
from bridgemin.option_values import repeats_for
from bridgemin.options import Question
from bridgemin.readings.api.estimating import Result
from bridgemin.readings.backtest.options import Schedule, models_among
from bridgemin.readings.backtest.trials import run_trials
from bridgemin.readings.reports.backtest import report_trials

if TYPE_CHECKING:
    import pandas as pd


def backtest(
    t: ArrayLike,
    x: ArrayLike | None = None,
    *,
    every: int | None = None,
    readings: int | None = None,
    at: float | str | Sequence[float | str] | None = None,
    random: bool = False,
    outage: int | None = None,
    maximum: bool = False,
    level: float | None = None,
    seed: int = 1,
    model: str | Sequence[str] | None = None,
    sigma2: float | str | Sequence[float | str] | None = None,
    log: bool = False,
    floor: float | None = None,
    ceiling: float | None = None,
    noise: float | str | None = None,
    cycle: float | str | timedelta | Sequence[float | str | timedelta] | None = None,
    closed: Closed | None = None,
    guide: Any = None,
    like: Any = None,
    bars: "pd.DataFrame | None" = None,
) -> Result:
    """Check the 95% intervals on a dense record: keep a few readings, and compare with what was left out.

    Args:
        t: A pandas Series, or the times as numbers or dates.
        x: The values, unless `t` is a Series.
        every: Keep one row in this many. By default it suits the length of the record.
        readings: How many readings to keep in each window. By default it suits the length of the record.
        at: In place of `every`, keep the rows at these hours of the day.
        random: Keep rows at random, `every` apart on average.
        outage: Lose this many further readings in the middle of each window.
        maximum: Test the intervals for the maximum, and the time above a level.
        level: Test the time past this value. By default it is a quartile of each window's readings.
        seed: The seed of the random draws.
        model, sigma2: The model to test, or several, named as for `fit`. By default all the models are tested.
        log, floor, ceiling, noise, cycle, closed: As for `fit`.
        guide: As for `fit`. `learned` is then tested without it, and as `guided` with it.
        like: As for `fit`, and likewise tested as `like`. It may be the record itself: each window is cut out of it.
        bars: For prices, a table indexed by the series' times, with columns `low` and `high` in upper or lower case.
            The true extremes are then taken from it, as the command takes them from a file that has such columns.

    Raises:
        ValueError: If the record is too short. The message says how many rows it needs.
    """
    given = locals()
    asked = Schedule.among(given), models_among(given), Question.among(given)
    points = read_arrays(t, x, repeats_for(noise))
    if bars is not None:
        points = with_bars(points, bars)
    records = {name: as_second_record(given[name], name) for name in ROLES}
    return Result(report_trials(run_trials(points, *asked, records)))
