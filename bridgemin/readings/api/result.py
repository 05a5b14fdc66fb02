"""A result that a Python caller can print, tabulate or draw."""

from typing import TYPE_CHECKING

from bridgemin.errors import warn_of
from bridgemin.outputs.report import Report

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Result:
    """What `estimate` or `backtest` returns: the same report that the command of that name gives."""

    def __init__(self, report: Report) -> None:
        warn_of(report.logbook.warnings)
        self._report = report

    def __repr__(self) -> str:
        return self.summary()

    def summary(self) -> str:
        """The answer in a few plain lines, as the command prints it."""
        return "\n".join(self._report.summary)

    def to_frame(self) -> "pd.DataFrame":
        """The command's table, with all its columns."""
        return self._report.tables[self._report.name].frame.copy()

    def plot(self) -> "Figure":
        """The command's plot, as a Matplotlib figure."""
        from bridgemin.outputs.figures.rendering import draw_figure

        (make_figure,) = self._report.figures.values()
        return draw_figure(make_figure())
