"""`compare-strategies` and `ou-sensitivity`: the errors of strategies on common paths."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from math import isnan, nan
from typing import Any

import numpy as np
import pandas as pd

from bridgemin.core.montecarlo.summaries import half_width
from bridgemin.core.simulators.grid import COARSENING
from bridgemin.core.strategies.equiprobable import conjectured_limit
from bridgemin.errors import bad_value, listed
from bridgemin.experiments.comparison.cells import baseline, plan_cells, strategy_names
from bridgemin.experiments.comparison.curves import Curves, Mark
from bridgemin.experiments.comparison.latex_layouts import Layout
from bridgemin.experiments.comparison.limits import LIMIT_OUTPUTS, NO_LIMIT, can_fit, limit_plot, limit_table
from bridgemin.experiments.comparison.outcomes import Outcome, Simulated, add_remarks
from bridgemin.experiments.comparison.settings import ASSUMED, PATH_SETTINGS, as_seen_along, panel_titles, setting_along
from bridgemin.experiments.config.comparison_configs import ComparisonConfig
from bridgemin.experiments.dispatch import select
from bridgemin.outputs.report import Figure, Report, Table
from bridgemin.running.runner import Runner
from bridgemin.series.points import Points

# CONTEXT columns are stated once above a table when all rows agree on them. HIDDEN ones are only in CSV and JSON.
CONTEXT = (*PATH_SETTINGS, "baseline")
HIDDEN = ("t0", "t1", "paths", "confidence", "exact_error")
# The largest number of panels in a plot. With more, they would be too small to read.
MOST_PANELS = 24
# The size of an end value above which all ends are printed in full, since six digits may not tell bridges apart.
LARGE_END = 1e3
SUBTRACTED = {
    "expected": "the expected minimum given all sampled points",
    "inner-draws": "the mean of inner draws of the minimum given all sampled points",
    "path": "the path's own minimum",
}


def run(config: ComparisonConfig, points: dict[str, Points], report: Report, runner: Runner) -> None:
    if not (config.paths or config.exact):
        raise bad_value("with no paths and no exact column there is nothing to compute", "exact")
    cells = plan_cells(config)
    all_sums = runner.run([cell.job(config) for cell in cells])
    outcomes = [
        Outcome(cell, sums, position, design, report)
        for cell, sums in zip(cells, all_sums, strict=True)
        for position, design in enumerate(cell.simulation.designs)
        if design.name in cell.reported
    ]
    outputs = Outputs(config, baseline(config), outcomes)
    add_remarks(outputs.rows, report)
    if config.functions:
        names = listed([entry.name for entry in config.functions])
        report.note("own functions", f"this run cannot be repeated from its config alone: it needs the code of {names}")
    _select_outputs(outputs, report)


def _select_outputs(outputs: "Outputs", report: Report) -> None:
    config = outputs.config
    has_quotients = bool(outputs.pairs)
    panels = len(set(panel_titles(outputs.cells, outputs.along)))
    limit_panels = len({(outcome.group, outcome.design.name) for outcome, _ in outputs.pairs})
    tables = {
        "errors": lambda: outputs.errors,
        "quotients": (lambda: outputs.quotients) if has_quotients else None,
        "grid": outputs.grid if any(outcome.on_grid for outcome in outputs.outcomes) else None,
        "limit": (lambda: limit_table(outputs.quotients.frame)) if has_quotients else None,
        "draws": outputs.draws if config.paths else None,
    }
    figures: dict[str, Callable[[], Figure] | None] = {
        "error-plot": outputs.error_plot if panels <= MOST_PANELS else None,
        "quotient-plot": outputs.quotient_plot if has_quotients and panels <= MOST_PANELS else None,
        "limit-plot": (lambda: limit_plot(outputs.quotients.frame)) if 0 < limit_panels <= MOST_PANELS else None,
    }
    show = config.show or []
    if has_quotients and set(show) & set(LIMIT_OUTPUTS) and not can_fit(outputs.quotients.frame):
        # This is only a warning, since `reproduce --all --set n=...` gives the same n to every config.
        report.warn("no limit", NO_LIMIT)
        show = [key for key in show if key not in LIMIT_OUTPUTS] or ["quotients"]
    select(report, show or None, tables, figures, on_request=("draws", "quotient-plot", *LIMIT_OUTPUTS))
    # In LaTeX, two strategies have their quotient beside their errors, as in the paper's Table 4.
    if {"errors", "quotients"} <= set(show) and len(config.strategies) == 2:
        outputs.errors.layout = partial(outputs.layout.errors, quotients=outputs.quotients.frame)


@dataclass
class Outputs:
    """The tables and plots of one comparison. `base` names the strategy whose error is the quotients' denominator."""

    config: ComparisonConfig
    base: str
    outcomes: list[Outcome]

    @cached_property
    def rows(self) -> list[Outcome]:
        """The outcomes by model and bridge, strategy and n. At an n not in the config, only a user's points count."""
        groups = list(dict.fromkeys(outcome.group for outcome in self.outcomes))
        names = strategy_names(self.config)
        own_points = {name for name, entry in zip(names, self.config.strategies, strict=True) if entry.points}
        asked = [one for one in self.outcomes if one.cell.n in self.config.n or one.design.name in own_points]
        return sorted(asked, key=lambda one: (groups.index(one.group), names.index(one.design.name)))

    @cached_property
    def pairs(self) -> list[tuple[Outcome, Outcome]]:
        """Each row that is not the baseline's, paired with the baseline's outcome for the same model, bridge and n."""
        bases = {(one.group, one.cell.n): one for one in self.outcomes if one.design.name == self.base}
        others = [one for one in self.rows if one.design.name != self.base]
        return [(one, bases[one.group, one.cell.n]) for one in others if (one.group, one.cell.n) in bases]

    def labels(self, outcome: Outcome) -> dict[str, Any]:
        """The columns that identify an outcome's row."""
        config = self.config
        if len(config.sigma2) > 1 and any(model.sigma2 for model in config.path_models()):
            return outcome.labels | {ASSUMED: outcome.cell.assumed_sigma2}
        return outcome.labels

    @cached_property
    def cells(self) -> pd.DataFrame:
        return pd.DataFrame([self.labels(outcome) for outcome in self.rows])

    @cached_property
    def along(self) -> str:
        """The setting along the axis of the plots and down the LaTeX tables."""
        return setting_along(self.config, self.cells)

    @property
    def layout(self) -> Layout:
        return Layout(self.along, quotient_intervals=self.config.layout != "paper")

    @cached_property
    def errors(self) -> Table:
        rows = [
            self.labels(outcome)
            | self._interval_columns("mean", outcome.mean_error)
            | {"exact": float(outcome.exact), "exact_error": outcome.exact.error}
            for outcome in self.rows
        ]
        return self._table("Expected error of each strategy", rows, [], layout=self.layout.errors)

    @cached_property
    def quotients(self) -> Table:
        rows = [
            self.labels(outcome)
            | {"baseline": self.base}
            | self._interval_columns("quotient", outcome.over(base))
            | {"exact": outcome.exact / (base.exact or nan), "conjectured_limit": self._conjectured_limit(outcome)}
            for outcome, base in self.pairs
        ]
        return self._table(f"Quotients of expected errors, over {self.base}", rows, [], layout=self.layout.quotients)

    def grid(self) -> Table:
        rows = []
        for outcome in self.rows:
            if outcome.on_grid:
                row = self.labels(outcome)
                for name, effect in outcome.grid_effects().items():
                    row |= {name: effect.value, f"{name}_se": effect.error}
                rows.append(row)
        about = [
            f"Shifts: the rise in the minimum, and in the lowest sampled value, on a grid {COARSENING} times coarser.",
            "minimum_bias extrapolates to the true minimum; add it to a mean error to allow for the grid.",
        ]
        table = self._table("What the grid does", rows, about)
        table.hidden += ("minimum_shift_se", "minimum_bias_se")
        return table

    def draws(self) -> Table:
        """Each path's error under each strategy. Within a cell, the same `path` is the same path for all strategies."""
        paths, cells = self.config.paths, self.cells
        frame = cells.loc[cells.index.repeat(paths)].reset_index(drop=True)
        frame["path"] = np.tile(np.arange(1, paths + 1), len(cells))
        frame["error"] = np.concatenate([outcome.draws for outcome in self.rows])
        return Table("The error on each path", frame, self._how_measured(), context=CONTEXT, hidden=HIDDEN, is_raw=True)

    def error_plot(self) -> Curves:
        label = "mean error" if self.config.paths else "exact expected error"
        return Curves(label, self._curves(self.errors, "mean"), self.along, shows_rate=self.along == "n")

    def quotient_plot(self) -> Curves:
        frame = self._curves(self.quotients, "quotient")
        marks = {
            panel: Mark(limit, f"conjectured limit of eqp/rnd, {limit:.4f}")
            for panel, limit in zip(frame["panel"], frame["conjectured_limit"], strict=True)
            if self.along == "n" and not isnan(limit)
        }
        return Curves(f"error over that of {self.base}", frame, self.along, marks=marks)

    def _conjectured_limit(self, outcome: Outcome) -> float:
        """The quotient's conjectured limit, or NaN. Only eqp/rnd has one, and only on the paths that eqp assumes."""
        cell = outcome.cell
        as_assumed = cell.labels["model"] == "brownian" and cell.simulation.assumed_sd == 1
        if as_assumed and outcome.design.name == "eqp" and self.base == "rnd":
            return conjectured_limit(cell.bridge.unit.rise)
        return nan

    def _interval_columns(self, name: str, simulated: Simulated) -> dict[str, float]:
        value, error = simulated
        margin = half_width(error, self.config.paths, self.config.confidence)
        return {name: value, "se": error, "ci_low": value - margin, "ci_high": value + margin}

    def _table(self, heading: str, rows: list[dict[str, Any]], about: list[str], **style: Any) -> Table:
        config = self.config
        frame = pd.DataFrame(rows).assign(paths=config.paths, confidence=config.confidence)
        if any(abs(x) > LARGE_END for ends in config.bridges for x in ends):
            style["resolution"] = {"x0": 0.0, "x1": 0.0}
        return Table(heading, frame, self._how_measured() + about, context=CONTEXT, hidden=HIDDEN, **style)

    def _how_measured(self) -> list[str]:
        config = self.config
        simulations = [outcome.cell.simulation for outcome in self.outcomes]
        lines = []
        if config.paths:
            minimum = ", or ".join(dict.fromkeys(SUBTRACTED[simulation.subtract] for simulation in simulations))
            lines.append(f"The error of a strategy is its lowest sampled value less {minimum}.")
            lines.append(f"{config.paths:,} paths a cell, seed {config.seed}; {100 * config.confidence:g}% intervals")
        if config.interval != [0, 1]:
            lines.append("t from {:.15g} to {:.15g}".format(*config.interval))
        if any(simulation.assumed_sd != 1 for simulation in simulations):
            assumed = f"sigma2 = {config.sigma2[0]:g}" if len(config.sigma2) == 1 else f"the variance {ASSUMED}"
            lines.append(f"Strategies assume a Brownian bridge with {assumed}.")
        return lines

    def _curves(self, table: Table, simulated_column: str) -> pd.DataFrame:
        """The table with the columns that `Curves` draws. Without paths, the exact values are drawn."""
        frame = as_seen_along(self.along, table.frame)
        return frame.assign(
            panel=panel_titles(frame, self.along),
            line=frame["strategy"],
            value=frame[simulated_column if self.config.paths else "exact"],
            low=frame["ci_low"],
            high=frame["ci_high"],
        )
