"""The outputs `limit` and `limit-plot`, which extrapolate the exact quotients of errors as n grows."""

from dataclasses import dataclass
from math import isnan
from typing import NamedTuple

import numpy as np
import pandas as pd

from bridgemin.core.base import Floats
from bridgemin.core.expected_error.limit_fit import FEWEST_SIZES, WITH_LOG, WITHOUT_LOG, LimitFit
from bridgemin.experiments.comparison.curves import panel_axes
from bridgemin.experiments.comparison.settings import PATH_SETTINGS, title
from bridgemin.outputs.figures.parts import BLUE, ORANGE, Canvas, plain_text
from bridgemin.outputs.report import Table

LIMIT_OUTPUTS = ("limit", "limit-plot")
NO_LIMIT = f"no limit is fitted, since that needs exact quotients at {FEWEST_SIZES} or more values of n"
# The columns that identify one sequence of quotients.
SEQUENCE = [*PATH_SETTINGS, "strategy", "baseline"]
# The columns of limits that do not come from the fit, with their labels in a plot.
STATED_LIMITS = {"conjectured_limit": "conjectured limit", "known_limit": "known limit"}
FORMS_IN_LATEX = {WITH_LOG: r"L + (a + b\,\log n)/\sqrt{n}", WITHOUT_LOG: r"L + a/\sqrt{n} + b/n"}
# The digits kept of each fitted value. The fit magnifies rounding errors, so more could differ between processors.
SIGNIFICANT_DIGITS = {"limit": 5, "a": 3, "b": 3, "largest_residual": 2, "turning_n": 2}
# How far the fitted curve is drawn, as a multiple of the largest n. That is far enough to see it settle.
REACH = 1e5
CURVE_POINTS = 200


def limit_table(quotients: pd.DataFrame) -> Table:
    """The table of fits. Each sequence is fitted several times, each time leaving out one more of its smallest n."""
    rows = []
    for sequence in _sequences(quotients):
        for start in range(len(sequence) - FEWEST_SIZES + 1):
            used = sequence.iloc[start:]
            fit = _fit(used)
            first = used.iloc[0]
            rows.append(
                first[_sequence_columns(quotients)].to_dict()
                | {"n_first": first["n"], "n_last": used["n"].max()}
                | {name: float(f"{getattr(fit, name):.{digits}g}") for name, digits in SIGNIFICANT_DIGITS.items()}
                | {name: first[name] for name in STATED_LIMITS}
                | {"form": fit.form}
            )
    about = [
        "Exact quotients from n_first to n_last, fitted by the better of two forms. One of them turns, at turning_n.",
        "This is numerical evidence, not proof. A limit that drifts from row to row has not settled.",
    ]
    return Table("The limit of the quotient as n grows", pd.DataFrame(rows), about, context=(*SEQUENCE, "form"))


def limit_plot(quotients: pd.DataFrame) -> "LimitPlot":
    """A plot of each sequence's fit to its largest values of n, which is the last of its rows in the table."""
    panels = []
    for sequence in _sequences(quotients):
        used = sequence.tail(FEWEST_SIZES)
        first = used.iloc[0].to_dict()
        panel = LimitPanel(
            title=title(first),
            label=f"error of {first['strategy']} over that of {first['baseline']}",
            n=used["n"].to_numpy(dtype=float),
            quotients=used["exact"].to_numpy(),
            fit=_fit(used),
            stated={words: first[name] for name, words in STATED_LIMITS.items() if not isnan(first[name])},
        )
        panels.append(panel)
    return LimitPlot(panels)


def can_fit(quotients: pd.DataFrame) -> bool:
    return bool(_sequences(quotients))


def _sequence_columns(quotients: pd.DataFrame) -> list[str]:
    return [name for name in SEQUENCE if name in quotients]


def _sequences(quotients: pd.DataFrame) -> list[pd.DataFrame]:
    """The sequences that have enough exact values to fit, each in order of n."""
    groups = quotients.dropna(subset="exact").groupby(_sequence_columns(quotients), sort=False, dropna=False)
    return [rows.sort_values("n", kind="stable") for _, rows in groups if len(rows) >= FEWEST_SIZES]


def _fit(rows: pd.DataFrame) -> LimitFit:
    return LimitFit.of(rows["n"].to_numpy(dtype=float), rows["exact"].to_numpy())


class LimitPanel(NamedTuple):
    """The data of one panel of the plot. `stated` has the known or the conjectured limit, under its label."""

    title: str
    label: str
    n: Floats
    quotients: Floats
    fit: LimitFit
    stated: dict[str, float]


@dataclass
class LimitPlot:
    panels: list[LimitPanel]

    def draw(self, canvas: Canvas) -> None:
        for panel, axes in zip(self.panels, panel_axes(canvas, len(self.panels)), strict=True):
            n = np.geomspace(panel.n.min(), REACH * panel.n.max(), CURVE_POINTS)
            axes.plot(panel.n, panel.quotients, "o", color=BLUE, zorder=3, label="exact")
            axes.plot(n, panel.fit.at(n), color=ORANGE, label=f"fitted ${FORMS_IN_LATEX[panel.fit.form]}$")
            axes.axhline(panel.fit.limit, color=ORANGE, ls=":", label=f"its limit, $L$ = {panel.fit.limit:.4f}")
            for words, limit in panel.stated.items():
                axes.axhline(limit, color="black", ls="--", lw=1, label=f"{words}, {limit:.4f}")
            axes.set(xscale="log", xlabel="points sampled, n", ylabel=plain_text(panel.label))
            axes.set_title(plain_text(panel.title))
            axes.grid(alpha=0.25)
            axes.legend()
