"""A config's points as a fitted model, and the outputs that all three experiments on points share."""

from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgemin.core.base import Floats
from bridgemin.experiments.config.point_configs import PointsConfig
from bridgemin.experiments.on_points.plots import DataPlot
from bridgemin.experiments.on_points.whole_path import WholePath
from bridgemin.models.base import variance_in_words
from bridgemin.options import ModelOptions, Question
from bridgemin.outputs.report import Report, Table
from bridgemin.running.blocks import stream
from bridgemin.series.points import Points

# The number of times at which a plotted path is drawn: about two for each pixel.
PATH_STEPS = 1500
SMALLEST_POWER_OF_TEN = -300
# The precision of printed times, as a fraction of the shortest interval.
TIME_RESOLUTION = 0.01


class Problem(WholePath):
    def __init__(self, points: Points, config: PointsConfig, report: Report) -> None:
        options = ModelOptions.among(dict(config))
        if "sigma2" not in config.model_fields_set:
            options = replace(options, sigma2=None)
        # The config's seed is for its simulations only. It may be larger than a `Question` allows.
        super().__init__(points, options, Question.among(dict(config) | {"seed": None}))
        self.config = config
        self.logbook = report.logbook
        report.logbook.warnings += self.warnings()
        report.used.setdefault("sigma2", []).append(self.model.facts.sigma2)

    def about(self) -> str:
        points = f"{len(self.points.t):,} points"
        if self.config.until is not None:
            points += f", free from the last until {self.points.labels(self.edges[-1:])[0]}"
        return f"{points}; {variance_in_words(self.model)}"

    def table(self, title: str, columns: dict[str, Any], about: list[str], **style: Any) -> Table:
        frame = pd.DataFrame(columns | {"sigma2": self.model.facts.sigma2})
        return Table(title, frame, [self.about(), *about], hidden=("sigma2",), **style)

    def table_of_spans(
        self,
        title: str,
        edges: Floats,
        columns: dict[str, Any],
        about: list[str],
        rows: Any = slice(None),
        **style: Any,
    ) -> Table:
        """A table whose first columns, t_left and t_right, are the chosen `rows` of the intervals between `edges`."""

        def spell(t: Floats) -> NDArray[Any]:
            # A free end may have a time of day where the data have none. Including it gives all rows one format.
            distinct = np.union1d(t, edges[-1:])
            return self.points.labels(distinct)[distinct.searchsorted(t)]

        spans = {"t_left": edges[:-1][rows], "t_right": edges[1:][rows]}
        style["resolution"] = dict.fromkeys(spans, TIME_RESOLUTION * float(np.diff(edges).min()))
        if self.points.calendar:
            style["spelled"] = dict.fromkeys(spans, spell)
            style["dates"] = {name: partial(self.points.as_given, t) for name, t in spans.items()}
        return self.table(title, spans | columns, about, **style)

    def level_chances(self) -> tuple[Floats, Floats]:
        """The chance of having passed each level, and its logarithm to base 10."""
        levels = np.array(self.question.level)
        log10 = self.exact.log10_chance_of_passing(levels)
        for level, power in zip(levels, log10, strict=True):
            impossible = self.config.log and power == -inf
            if power < SMALLEST_POWER_OF_TEN and not impossible:
                cause = f"the chance of passing {level:g} is 10^{power:.6g}, too small for a double"
                self.logbook.warn("tiny chance", cause)
        return self.exact.chance_of_passing(levels), log10

    def level_table(self) -> Table:
        chance, log10 = self.level_chances()
        columns = {"level": self.config.level, "probability": chance, "log10_probability": log10}
        return self.table(
            f"Chance that the path went {self.question.side} each level", columns, [], resolution={"level": 0}
        )

    def data_plot(self) -> DataPlot:
        if not self.config.plot_paths:
            return DataPlot(self, None)
        at = np.union1d(self.points.t, np.linspace(self.edges[0], self.edges[-1], PATH_STEPS))
        rng = stream(self.config.seed, "paths")
        return DataPlot(self, self.model.draw(at, self.model.parameters(self.config.plot_paths, rng), rng))
