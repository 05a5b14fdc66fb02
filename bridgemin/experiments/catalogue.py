"""The experiments that run from a config. A new one needs a config class, a module with `run`, and an entry here.

The command line, the config loader and the runner all read this table. It names code without importing it, so that
`--help` is quick.
"""

from importlib import import_module
from typing import Any, NamedTuple


class ExperimentKind(NamedTuple):
    """One experiment. `config` is "module:class" in `config/`, and `module` is the submodule that has its `run`."""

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
