"""`sim-argmin`: draws of the location of the minimum, beside its exact law."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from bridgemin.core.base import DRAWS, Floats, Sums
from bridgemin.core.bridge.laws.location_law import LocationLaw
from bridgemin.core.montecarlo.simulations import block_size
from bridgemin.errors import bad_value
from bridgemin.experiments.config.point_configs import SimArgminConfig
from bridgemin.experiments.dispatch import select, wants_draws
from bridgemin.experiments.on_points.plots import Histogram
from bridgemin.experiments.on_points.problem import TIME_RESOLUTION, Problem
from bridgemin.experiments.on_points.simulations import plan_times
from bridgemin.outputs.report import Report, Table
from bridgemin.running.blocks import Job
from bridgemin.running.runner import Runner
from bridgemin.series.points import Points

# The exact density is drawn at evenly spaced times, and also at quantiles so that no narrow peak is missed.
CURVE_POINTS = 800
CURVE_QUANTILES = np.linspace(0.01, 0.99, 50)


def run(config: SimArgminConfig, points: dict[str, Points], report: Report, runner: Runner) -> None:
    problem = Problem(points["points"], config, report)
    simulation, law = plan_times(problem.exact, config.bins, config.trials if config.method == "rejection" else None)
    bins = np.linspace(*law.support(), config.bins + 1)
    if not np.all(np.diff(problem.edges[0] + bins) > 0):
        raise bad_value("the bins are narrower than double precision can tell apart at these values of t", "bins")
    simulation = replace(simulation, keeps_draws=wants_draws(config.show, config.samples, "samples"))
    (sums,) = runner.run([Job(simulation, config.samples, block_size(simulation), config.seed, "location")])
    outputs = Outputs(problem, config, law, bins, sums)
    tables = {
        "histogram": outputs.histogram,
        "level": problem.level_table if config.level else None,
        "draws": outputs.draws,
    }
    select(report, config.show, tables, {"density": outputs.density, "data": problem.data_plot}, on_request=["draws"])


@dataclass(frozen=True)
class Outputs:
    """The table and the plot of `sim-argmin`. `law` and the edges in `bins` measure time from the first point."""

    problem: Problem
    config: SimArgminConfig
    law: LocationLaw
    bins: Floats
    sums: Sums

    @property
    def _how_drawn(self) -> str:
        return f"{self.config.samples:,} draws by {self.config.method}, seed {self.config.seed}"

    def draws(self) -> Table:
        problem, points = self.problem, self.problem.points
        name, (in_bins, depths) = problem.question.extreme_name, self.sums[DRAWS]
        t = np.minimum(problem.edges[0] + in_bins * (self.bins[-1] / self.config.bins), problem.edges[-1])
        return Table(
            f"Draws of the location of the {name}",
            {"t": t, name: problem.exact.scale.value(depths)},
            [problem.about(), self._how_drawn],
            resolution={"t": TIME_RESOLUTION * float(np.diff(problem.edges).min())},
            spelled={"t": points.labels},
            dates={"t": partial(points.as_given, t)},
            is_raw=True,
        )

    def histogram(self) -> Table:
        problem, config, counts = self.problem, self.config, self.sums["bins"]
        if config.method == "rejection":
            capped = f"draws still open after {config.trials:,} trials: {int(self.sums['capped']):,}"
            problem.logbook.note("capped", f"{capped}; the mixture finished them, which leaves the law unchanged")
        exact = np.maximum(np.diff(self.law.cdf(self.bins)), 0)
        return problem.table_of_spans(
            f"Where the {problem.question.extreme_name} lies",
            problem.edges[0] + self.bins,
            {"count": counts, "frequency": counts / config.samples, "exact": exact},
            [self._how_drawn],
            rank_by="exact",
            floored=("exact",),
        )

    def density(self) -> Histogram:
        problem, samples, axes = self.problem, self.config.samples, self.problem.plot_axes()
        name, start, length = problem.question.extreme_name, problem.edges[0], self.bins[-1]
        times = np.union1d(np.linspace(0, length, CURVE_POINTS), self.law.ppf(CURVE_QUANTILES))
        # The density is not defined at a known point.
        times = np.setdiff1d(times, problem.edges - start)
        return Histogram(
            title=f"Location of the {name}: {samples:,} draws, sigma2 = {problem.model.facts.sigma2:.6g}",
            label=axes.time_label,
            edges=axes.times(start + self.bins),
            heights=self.sums["bins"] / samples / (length / self.config.bins),
            curve=(axes.times(start + times), self.law.pdf(times)),
            density_label="density per day" if problem.points.calendar else "density",
        )
