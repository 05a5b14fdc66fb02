"""`sim-min`: draws of the minimum, beside its exact law."""

from dataclasses import dataclass, replace
from math import isnan

import numpy as np

from bridgemin.core.base import DRAWS
from bridgemin.core.montecarlo.binomial import clopper_pearson
from bridgemin.core.montecarlo.multinomial import FEWEST, SISON_GLAZ, simultaneous_intervals
from bridgemin.core.montecarlo.simulations import block_size
from bridgemin.experiments.config.point_configs import SimMinConfig
from bridgemin.experiments.dispatch import select, wants_draws
from bridgemin.experiments.on_points.plots import Histogram
from bridgemin.experiments.on_points.problem import Problem
from bridgemin.experiments.on_points.simulations import DrawnValues, Statistic, plan_values
from bridgemin.outputs.report import Report, Table
from bridgemin.outputs.view import number
from bridgemin.running.blocks import Job
from bridgemin.running.runner import Runner
from bridgemin.series.points import Points

# The number of draws under which the asymptotic intervals for the mean and the std get a warning.
FEW_DRAWS = 200
# The ratio of the extreme's std to its mean distance from the best point above which those intervals get one too.
HEAVY_TAIL = 3
# The precision of printed values, as fractions of the extreme's standard deviation.
TABLE_RESOLUTION = 1e-4
SENTENCE_RESOLUTION = 1e-3


def run(config: SimMinConfig, points: dict[str, Points], report: Report, runner: Runner) -> None:
    problem = Problem(points["points"], config, report)
    simulation = plan_values(problem.exact, config.bins, config.range, config.level or [])
    simulation = replace(simulation, keeps_draws=wants_draws(config.show, config.samples, "samples"))
    (sums,) = runner.run([Job(simulation, config.samples, block_size(simulation), config.seed, "minimum")])
    outputs = Outputs(problem, config, DrawnValues(problem.exact, simulation, sums))
    tables = {
        "summary": outputs.summary,
        "intervals": outputs.intervals,
        "histogram": outputs.histogram,
        "draws": outputs.draws,
    }
    select(report, config.show, tables, {"density": outputs.density, "data": problem.data_plot}, on_request=["draws"])
    if config.show is None:
        report.unprinted.add("histogram")


@dataclass(frozen=True)
class Outputs:
    problem: Problem
    config: SimMinConfig
    drawn: DrawnValues

    @property
    def _how_drawn(self) -> str:
        return f"{self.config.samples:,} draws, seed {self.config.seed}"

    @property
    def _percent(self) -> str:
        return f"{100 * self.config.confidence:g}%"

    def _x_resolution(self, *columns: str) -> dict[str, float]:
        return dict.fromkeys(columns, TABLE_RESOLUTION * self.problem.exact.value.std())

    def _level_rows(self) -> dict[str, Statistic]:
        config, passed = self.config, self.drawn.sums["passed"]
        low, high = clopper_pearson(passed, config.samples, config.confidence)
        exact, _ = self.problem.level_chances()
        event = "max >=" if config.maximum else "min <="
        return {
            f"P({event} {level:.15g})": Statistic(passed[index] / config.samples, low[index], high[index], exact[index])
            for index, level in enumerate(config.level or [])
        }

    def summary(self) -> Table:
        law, name, warn = self.problem.exact.value, self.problem.question.extreme_name, self.problem.logbook.warn
        rows = self.drawn.moments(self.config.confidence)
        names = {0.5: "median"} | {share: f"q{share:.15g}" for share in self.config.quantiles if share != 0.5}
        rows |= zip(names.values(), self.drawn.quantiles(np.array(list(names)), self.config.confidence), strict=True)
        rows |= self._level_rows()
        if self.config.samples < FEW_DRAWS:
            warn("few draws", f"with under {FEW_DRAWS} draws the intervals for mean and std are rough")
        elif law.std() > HEAVY_TAIL * law.mean_distance:
            cause = "rare draws decide the mean and the std here, so their intervals cannot be trusted"
            warn("heavy tail", f"{cause}; the median and the quantiles can")
        if blank := [statistic for statistic, row in rows.items() if any(map(isnan, row))]:
            warn("unbounded", f"too few draws to bound {', '.join(blank)}; those cells are empty")

        resolution = SENTENCE_RESOLUTION * law.std()
        low, high = (number(float(end), resolution) for end in law.interval(self.config.confidence))
        about = [
            f"With probability {self._percent} the {name} is between {low} and {high}.",
            f"{self._how_drawn}; ci is a {self._percent} confidence interval for the statistic",
        ]
        numbers = {column: [getattr(row, column) for row in rows.values()] for column in Statistic._fields}
        columns = {"statistic": list(rows), **numbers}
        return self.problem.table(f"The {name}", columns, about, resolution=self._x_resolution(*numbers))

    def intervals(self) -> Table:
        problem, counts = self.problem, self.drawn.interval_counts()
        low, high, method = simultaneous_intervals(counts, self.config.confidence)
        about = f"{self._how_drawn}; simultaneous {self._percent} intervals by {method}"
        if method != SISON_GLAZ:
            about += f" (conservative: {SISON_GLAZ} needs two or more counts, all at least {FEWEST})"
        columns = {"count": counts, "frequency": counts / self.config.samples, "ci_low": low, "ci_high": high}
        table = problem.table_of_spans(
            f"How often each interval holds the {problem.question.extreme_name}",
            problem.edges,
            columns | {"exact": problem.exact.chances},
            [about],
            rank_by="exact",
            floored=("exact",),
        )
        return replace(table, columns={**table.columns, "ci_method": method}, hidden=(*table.hidden, "ci_method"))

    def histogram(self) -> Table:
        bins, samples = self.drawn.bins(), self.config.samples
        columns = {"x_left": bins.edges[:-1], "x_right": bins.edges[1:], "count": bins.counts}
        return self.problem.table(
            f"Histogram of the {self.problem.question.extreme_name}",
            columns | {"frequency": bins.counts / samples, "exact": bins.exact},
            [f"{self._how_drawn}; {samples - bins.counts.sum():,} fall outside these bins"],
            resolution=self._x_resolution("x_left", "x_right"),
            rank_by="exact",
            floored=("exact",),
        )

    def draws(self) -> Table:
        name, values = self.problem.question.extreme_name, self.problem.exact.scale.value(self.drawn.sums[DRAWS])
        about = [self.problem.about(), self._how_drawn]
        return Table(f"Draws of the {name}", {name: values}, about, resolution=self._x_resolution(name), is_raw=True)

    def density(self) -> Histogram:
        name, axes = self.problem.question.extreme_name, self.problem.plot_axes()
        bins = self.drawn.bins(axes.origin)
        return Histogram(
            title=f"The {name}: {self.config.samples:,} draws, sigma2 = {self.problem.model.facts.sigma2:.6g}",
            label=f"{name} of {axes.value_label}",
            edges=bins.edges,
            heights=bins.counts / self.config.samples / bins.widths,
            curve=self.drawn.density(axes.origin),
        )
