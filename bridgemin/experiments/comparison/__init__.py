"""`compare-strategies` and `ou-sensitivity`: the errors of strategies on common paths."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import isnan, nan
from typing import Any

import numpy as np
import pandas as pd

from bridgemin.core.montecarlo.summaries import half_width
from bridgemin.core.simulators.grid import COARSENING
from bridgemin.core.strategies.equiprobable import conjectured_limit
from bridgemin.errors import bad_value, listed
from bridgemin.experiments.comparison.cells import DISTRIBUTION_OUTPUTS, baseline, plan_cells, strategy_names
from bridgemin.experiments.comparison.curves import Curves, Mark
from bridgemin.experiments.comparison.distribution import TailPlot, statistics
from bridgemin.experiments.comparison.latex_layouts import TableShape
from bridgemin.experiments.comparison.limits import LIMIT_OUTPUTS, NO_LIMIT, can_fit, limit_plot, limit_table
from bridgemin.experiments.comparison.outcomes import Outcome, Simulated, add_remarks
from bridgemin.experiments.comparison.settings import ASSUMED, PATH_SETTINGS, as_seen_along, panel_titles, setting_along
from bridgemin.experiments.config.comparison_configs import FREE_END, ComparisonConfig
from bridgemin.experiments.config.entries import SWEEP_HURST
from bridgemin.experiments.dispatch import select
from bridgemin.outputs.report import Figure, Report, Table
from bridgemin.running.runner import Runner
from bridgemin.series.points import Points

# CONTEXT columns are stated once above a table when all rows agree on them. HIDDEN ones are only in CSV and JSON.
CONTEXT = (*PATH_SETTINGS, "baseline")
HIDDEN = ("t0", "t1", "paths", "confidence", "exact_error")
ON_REQUEST = ("draws", "location", "quotient-plot", *DISTRIBUTION_OUTPUTS, *LIMIT_OUTPUTS)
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
    outputs = outputs_of(config, report, runner)
    add_remarks(outputs.rows, report)
    _note_the_config(config, report)
    _select_outputs(outputs, report)
    for table in report.tables.values():
        if "x1" in table.frame:
            table.blanks = {"x1": FREE_END}
        # With one sigma2 this column is a later addition, and so comes last.
        if ASSUMED in table.frame and len(config.sigma2) == 1:
            table.frame[ASSUMED] = table.frame.pop(ASSUMED)


def outputs_of(config: ComparisonConfig, report: Report, runner: Runner) -> "Outputs":
    """Run the config's simulations. The exact values are computed when an output needs them."""
    cells = plan_cells(config)
    all_sums = runner.run([cell.job(config) for cell in cells])
    outcomes = [
        Outcome(cell, sums, position, design, report)
        for cell, sums in zip(cells, all_sums, strict=True)
        for position, design in enumerate(cell.simulation.designs)
        if design.name in cell.reported
    ]
    return Outputs(config, baseline(config), outcomes)


def _note_the_config(config: ComparisonConfig, report: Report) -> None:
    if config.functions:
        names = listed([entry.name for entry in config.functions])
        report.logbook.note(
            "own functions", f"this run cannot be repeated from its config alone: it needs the code of {names}"
        )
    for low, high in (model.hurst for model in config.path_models() if model.hurst):
        if low != high:
            cause = f"hurst: [{low:g}, {high:g}] is one model, in which each path draws its index from that range"
            report.logbook.note("mixture", f"{cause}; {SWEEP_HURST}")
    if (config.quantiles or config.tolerance) and "distribution" not in (config.show or []):
        report.logbook.note(
            "unused key", "quantiles and tolerance are for the table distribution, which show does not list"
        )


def _select_outputs(outputs: "Outputs", report: Report) -> None:
    config = outputs.config
    has_quotients = bool(outputs.pairs)
    panels = len(set(panel_titles(outputs.cells, outputs.along)))
    limit_panels = len({(outcome.group, outcome.design.name) for outcome, _ in outputs.pairs})
    tail_panels = len({(outcome.group, outcome.cell.n) for outcome in outputs.rows})
    tables = {
        "errors": lambda: outputs.errors,
        "quotients": (lambda: outputs.quotients) if has_quotients else None,
        "distribution": outputs.distribution,
        "location": outputs.location if config.paths else None,
        "grid": outputs.grid if any(outcome.on_grid for outcome in outputs.outcomes) else None,
        "limit": (lambda: limit_table(outputs.with_known_limits)) if has_quotients else None,
        "draws": outputs.draws if config.paths else None,
    }
    figures: dict[str, Callable[[], Figure] | None] = {
        "error-plot": outputs.error_plot if panels <= MOST_PANELS else None,
        "quotient-plot": outputs.quotient_plot if has_quotients and panels <= MOST_PANELS else None,
        "distribution-plot": outputs.distribution_plot if tail_panels <= MOST_PANELS else None,
        "limit-plot": (lambda: limit_plot(outputs.with_known_limits)) if 0 < limit_panels <= MOST_PANELS else None,
    }
    # These two are only warnings, since `reproduce --all --set KEY=VALUE` changes every config alike.
    show = config.show or []
    if has_quotients and set(show) & set(LIMIT_OUTPUTS) and not can_fit(outputs.quotients.frame):
        report.logbook.warn("no limit", NO_LIMIT)
        show = [key for key in show if key not in LIMIT_OUTPUTS] or ["quotients"]
    if "location" in show and len(show) > 1 and not config.paths:
        report.logbook.warn("no location", "the table location is left out, since it needs paths")
        show = [key for key in show if key != "location"]
    select(report, show or None, tables, figures, on_request=ON_REQUEST)
    if "distribution-plot" in show:
        # A plot is made only when it is saved, which is too late to warn of a missing law.
        plot = outputs.distribution_plot()
        report.figures["distribution-plot"] = lambda: plot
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
        return outcome.labels | ({ASSUMED: outcome.cell.assumed_sigma2} if self._names_assumed else {})

    @cached_property
    def _names_assumed(self) -> bool:
        """Whether some model has a variance of its own that is not the only one which strategies assume."""
        return any(model.sigma2 and [model.sigma2] != self.config.sigma2 for model in self.config.path_models())

    @cached_property
    def cells(self) -> pd.DataFrame:
        return pd.DataFrame([self.labels(outcome) for outcome in self.rows])

    @cached_property
    def along(self) -> str:
        """The setting along the axis of the plots and down the LaTeX tables."""
        return setting_along(self.config, self.cells)

    @property
    def layout(self) -> TableShape:
        return TableShape(
            self.along, as_in_paper=self.config.layout == "paper", contents=self.config.cells or ["interval"]
        )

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

    @property
    def with_known_limits(self) -> pd.DataFrame:
        """The quotients, with the limit that each is known to have on Brownian paths, or NaN."""
        return self.quotients.frame.assign(known_limit=[outcome.rate / base.rate for outcome, base in self.pairs])

    def distribution(self) -> Table:
        rows = [self.labels(outcome) | columns for outcome in self.rows for columns in statistics(outcome, self.config)]
        layout = replace(self.layout, along="statistic").errors
        return self._table("Distribution of each strategy's error", rows, [], from_own_minimum=True, layout=layout)

    def location(self) -> Table:
        rows = [self.labels(outcome) | self._interval_columns("mean", outcome.mean_distance) for outcome in self.rows]
        heading = "Mean distance in t from each strategy's best sample to the minimum"
        return self._table(heading, rows, [], from_own_minimum=True, layout=self.layout.errors)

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
            "minimum_bias extrapolates to the true minimum. Add it to the mean error of samples that lie far apart.",
            "Once they are as close as the nodes, as a search's soon are, that sum is only an upper bound.",
        ]
        table = self._table("What the grid does", rows, about)
        table.hidden += ("minimum_shift_se", "minimum_bias_se")
        return table

    def draws(self) -> Table:
        """Each path's error under each strategy. Within a cell, the same `path` is the same path for all strategies."""
        paths, cells = self.config.paths, self.cells
        frame = cells.loc[cells.index.repeat(paths)].reset_index(drop=True)
        frame["path"] = np.tile(np.arange(1, paths + 1), len(cells))
        frame["error"], frame["location_error"] = np.hstack([outcome.draws for outcome in self.rows])
        about = self._how_measured(from_own_minimum=True)
        return Table("The error on each path", frame, about, context=CONTEXT, hidden=HIDDEN, is_raw=True)

    def error_plot(self) -> Curves:
        label = "mean error" if self.config.paths else "exact expected error"
        frame = self._curves(self.errors, "mean")
        bounded = np.array([outcome.has_only_bounds for outcome in self.rows])
        frame["high"] += bounded * np.nan_to_num([outcome.bias for outcome in self.rows])
        frame.loc[bounded, "value"] = nan
        return Curves(label, frame, self.along, shows_rate=self.along == "n")

    def distribution_plot(self) -> TailPlot:
        return TailPlot.of(self.rows, panel_titles(self.cells, along=""))

    def quotient_plot(self) -> Curves:
        frame = self._curves(self.quotients, "quotient")
        frame.loc[
            [one.has_only_bounds or base.has_only_bounds for one, base in self.pairs], ["value", "low", "high"]
        ] = nan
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

    def _table(
        self, heading: str, rows: list[dict[str, Any]], about: list[str], from_own_minimum: bool = False, **style: Any
    ) -> Table:
        config = self.config
        frame = pd.DataFrame(rows).assign(paths=config.paths, confidence=config.confidence)
        if any(abs(x) > LARGE_END for ends in config.ends for x in ends):
            style["resolution"] = {"x0": 0.0, "x1": 0.0}
        return Table(
            heading, frame, self._how_measured(from_own_minimum) + about, context=CONTEXT, hidden=HIDDEN, **style
        )

    def _how_measured(self, from_own_minimum: bool) -> list[str]:
        config = self.config
        simulations = [outcome.cell.simulation for outcome in self.outcomes]
        lines = []
        if config.paths:
            subtracted = ["path"] if from_own_minimum else [simulation.subtract for simulation in simulations]
            minimum = ", or ".join(SUBTRACTED[name] for name in dict.fromkeys(subtracted))
            lines.append(f"The error of a strategy is its lowest sampled value less {minimum}.")
            lines.append(f"{config.paths:,} paths a cell, seed {config.seed}; {100 * config.confidence:g}% intervals")
        if config.interval != [0, 1]:
            lines.append("t from {:.15g} to {:.15g}".format(*config.interval))
        if any(simulation.bridge.has_free_end for simulation in simulations):
            lines.append("A free end is seen only if it is sampled. Each built-in strategy spends one of its n on it.")
        if any(simulation.assumed_sd != 1 for simulation in simulations):
            assumed = f"sigma2 = {config.sigma2[0]:g}" if len(config.sigma2) == 1 else f"the variance {ASSUMED}"
            lines.append(f"Strategies assume a Brownian path with {assumed}.")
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
