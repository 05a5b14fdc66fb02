"""The experiments that run from a config. A new one is its config class, a file in `experiments/`, and an entry here.

The command line, the config loader and the runner all read this table. It names code without importing it, so that
`--help` is quick.
"""

from importlib import import_module
from typing import Any, NamedTuple


class ExperimentKind(NamedTuple):
    """`config` is "module:class" within `config/`, and `module` is the file in `experiments/` that has `run`."""

    summary: str
    config: str
    module: str
    takes_points: bool

    def config_class(self) -> Any:
        module, name = self.config.split(":")
        return getattr(import_module(f"bridgemin.experiments.config.{module}"), name)

    def run_function(self) -> Any:
        return import_module(f"bridgemin.experiments.{self.module}").run


EXPERIMENTS = {
    "prob-interval": ExperimentKind(
        summary="The chance that each interval holds the minimum.",
        config="point_configs:ProbIntervalConfig",
        module="on_points.prob_interval",
        takes_points=True,
    ),
    "sim-min": ExperimentKind(
        summary="Draws of the minimum, beside its exact law.",
        config="point_configs:SimMinConfig",
        module="on_points.sim_min",
        takes_points=True,
    ),
    "sim-argmin": ExperimentKind(
        summary="Draws of the minimum's location, beside its exact law.",
        config="point_configs:SimArgminConfig",
        module="on_points.sim_argmin",
        takes_points=True,
    ),
    "compare-strategies": ExperimentKind(
        summary="Errors of sampling strategies on common paths.",
        config="comparison_configs:CompareStrategiesConfig",
        module="comparison",
        takes_points=False,
    ),
    "ou-sensitivity": ExperimentKind(
        summary="Errors of sampling strategies on Ornstein-Uhlenbeck bridges.",
        config="comparison_configs:OuSensitivityConfig",
        module="comparison",
        takes_points=False,
    ),
}
