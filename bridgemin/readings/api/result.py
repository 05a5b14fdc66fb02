"""What goes back to a caller: warnings, and a result to print, tabulate or draw."""

import sys
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING

from bridgemin.errors import BridgeminWarning
from bridgemin.outputs.report import Report
from bridgemin.remarks import Remark, as_argument, once_each

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def warn_of(doubts: Iterable[Remark]) -> None:
    """The warnings point at the caller's own line, however deep in the package they are raised."""
    for text in once_each(doubts, as_argument):
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("bridgemin."):
            frame, level = frame.f_back, level + 1
        warnings.warn(text, BridgeminWarning, stacklevel=level)


class Result:
    """The report of the command of the same name."""

    def __init__(self, report: Report) -> None:
        warn_of(report.warnings)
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
