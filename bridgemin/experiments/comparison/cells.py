"""A comparison config as a list of cells: one model, one bridge and one n each."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from math import isnan
from typing import Any, NamedTuple

import numpy as np

from bridgemin import limits
from bridgemin.core.base import Sums
from bridgemin.core.montecarlo.comparison import ErrorSimulation, Subtract
from bridgemin.core.simulators import SIMULATORS
from bridgemin.core.simulators.base import Simulator
from bridgemin.core.simulators.own import OwnProcess
from bridgemin.core.simulators.refinement import MOST_BETA
from bridgemin.core.strategies import STRATEGIES, Design
from bridgemin.core.strategies.own import OwnSearch
from bridgemin.core.strategies.planning import ScaledBridge
from bridgemin.errors import bad_value, nearest_hint, quoted
from bridgemin.experiments.config.comparison_configs import ComparisonConfig
from bridgemin.experiments.config.entries import OWN_POINTS, PathModel
from bridgemin.experiments.dispatch import wants_draws
from bridgemin.option_values import short_strategy_name
from bridgemin.running.blocks import Job, run_block

# The limit on an end value, in sd. A bridge that rises by k sd has errors of order 1/k, and times have only 16 digits.
FARTHEST_END = 1e6
TRIAL_PATHS = 4
DISTRIBUTION_OUTPUTS = ("distribution", "distribution-plot")
NAME_THEM = "name them, as in {'name': 'mine', 'function': mine}"
# Parameters that a label shows by their usual symbol.
SYMBOLS = {"hurst": "H"}


@dataclass(frozen=True)
class Cell:
    """One simulation. `labels` are the leading columns of its rows; `reported` names the designs that get a row.

    `assumed_sigma2` is the variance that the strategies assume. That of the paths is among the labels.
    """

    labels: dict[str, Any]
    n: int
    bridge: ScaledBridge
    simulation: ErrorSimulation
    reported: set[str]
    has_exact: bool
    assumed_sigma2: float

    @cached_property
    def identity(self) -> str:
        """The text that names the cell's random stream. Cells with the same identity get the same paths."""
        return repr([*self.labels.values(), self.n, *map(_design_identity, self.simulation.designs)])

    def job(self, config: ComparisonConfig) -> Job:
        return Job(self.simulation, config.paths, self.simulation.block, config.seed, self.identity)


class Sharing(NamedTuple):
    """The strategies that sample one set of paths, and those among them whose rows are reported from that set."""

    sampled: set[str]
    reported: set[str]


def _design_identity(design: Design) -> str:
    """The text that identifies a design: its name or, for a user's list of points, the points whatever their name."""
    if design.points is None or design.name in STRATEGIES:
        return design.name
    return f"own {design.points.tolist()}"


def strategy_names(config: ComparisonConfig) -> list[str]:
    """The name of each strategy. Several unnamed lists of points or functions become own1, own2 and so on."""
    unnamed = [entry for entry in config.strategies if entry.name == OWN_POINTS]
    names = []
    for entry in config.strategies:
        if entry.name == OWN_POINTS and len(unnamed) > 1:
            names.append(f"{OWN_POINTS}{unnamed.index(entry) + 1}")
        else:
            names.append(entry.name)
    for name, count in Counter(names).items():
        if count > 1:
            remedy = f"; {NAME_THEM}" if config.functions else ""
            raise bad_value(f"two strategies are named {quoted(name)}{remedy}", "strategies")
    return names


def baseline(config: ComparisonConfig) -> str:
    """The name of the strategy whose error is the denominator of the quotients."""
    names = strategy_names(config)
    if config.baseline is None:
        return next(name for name in ("rnd", "eqd", names[0]) if name in names)
    # The name as typed comes first, since a user's own strategy may be called "random", which otherwise means rnd.
    name = config.baseline if config.baseline in names else str(short_strategy_name(config.baseline))
    if name not in names:
        cause = f"{quoted(config.baseline)} is not among the strategies; {nearest_hint(config.baseline, names)}"
        raise bad_value(cause, "baseline")
    return name


def plan_cells(config: ComparisonConfig) -> list[Cell]:
    """The cells in order: by sigma2, then by model of the paths, then by bridge, then by n."""
    _check_limits(config)
    settings = [(sigma2, model) for sigma2 in config.sigma2 for model in _distinct_path_models(config, sigma2)]
    cells = [
        cell
        for (sigma2, path_model), (x0, x1) in product(settings, config.ends)
        for cell in _cells_on_bridge(config, sigma2, path_model, x0, x1)
    ]
    return _with_further_sums(cells, config)


def _with_further_sums(cells: list[Cell], config: ComparisonConfig) -> list[Cell]:
    """The cells, with simulations that also sum what `show` asks for beyond the mean errors."""
    show = config.show or []
    rows = sum(design.name in cell.reported for cell in cells for design in cell.simulation.designs)
    keeps_draws = wants_draws(show, rows * config.paths, "paths")
    sketches = config.paths and any(key in show for key in DISTRIBUTION_OUTPUTS)
    if sketches and rows > limits.SKETCHED_CELLS:
        cause = f"the distribution would be simulated in {rows:,} cells, and the limit is {limits.SKETCHED_CELLS:,}"
        raise bad_value(f"{cause}; make several runs, which give the same rows", "show")

    def extended(cell: Cell) -> ErrorSimulation:
        tolerances = tuple(size / cell.bridge.sd for size in config.tolerance or []) if sketches else None
        return replace(cell.simulation, tolerances=tolerances, locates="location" in show, keeps_draws=keeps_draws)

    return [replace(cell, simulation=extended(cell)) for cell in cells]


def trial_of(config: ComparisonConfig) -> Callable[[], Sums]:
    """A function that simulates a few paths of enough cells to call each of the user's functions."""
    jobs: dict[str, Job] = {}
    for cell in plan_cells(config):
        is_own_process = isinstance(cell.simulation.simulator, OwnProcess)
        if is_own_process or any(design.own_search for design in cell.simulation.designs):
            jobs.setdefault(
                cell.labels["model"] if is_own_process else "", replace(cell.job(config), total=TRIAL_PATHS)
            )
    return partial(_powers_of_first_blocks, jobs)


def _powers_of_first_blocks(jobs: dict[str, Job]) -> Sums:
    return {model: run_block(job, 0)["powers"] for model, job in jobs.items()}


def _distinct_path_models(config: ComparisonConfig, sigma2: float) -> list[PathModel]:
    """The models of the paths with their sigma2 filled in, less the duplicates that this can create."""
    filled = [one.model_copy(update={"sigma2": one.sigma2 or sigma2}) for one in config.path_models()]
    for label, count in Counter(_model_label(one) for one in filled if one.function is not None).items():
        if count > 1:
            raise bad_value(f"two models are named {quoted(label)}; {NAME_THEM}", "model")
    return list({repr(one): one for one in filled}.values())


def _sizes(config: ComparisonConfig) -> list[int]:
    """The values of n. A user's list of points adds its length, at which it shares paths with the other strategies."""
    sizes = [len(entry.points) for entry in config.strategies if entry.points]
    if any(entry.points is None for entry in config.strategies):
        sizes = config.n + sizes
    return list(dict.fromkeys(sizes))


def _sharings(config: ComparisonConfig) -> list[Sharing]:
    """The sets of paths. All strategies share one, unless `baseline_with` gives the baseline a second."""
    names, base = set(strategy_names(config)), baseline(config)
    sampled = names | set(config.also_sample or [])
    if not config.baseline_with:
        return [Sharing(sampled, reported=names)]
    return [Sharing(sampled, reported=names - {base}), Sharing({base, *config.baseline_with}, reported={base})]


def _check_limits(config: ComparisonConfig) -> None:
    """Refuse a config that is too large, or that a strategy cannot take, before any cell is built."""
    sizes = _sizes(config)
    sampled = {name for sharing in _sharings(config) for name in sharing.sampled}
    count = len(config.sigma2) * len(config.path_models()) * len(config.bridges) * len(sizes) * len(config.strategies)
    if count > limits.CELLS:
        raise bad_value(f"models, bridges, strategies and n make {count:,} cells; the limit is {limits.CELLS:,}", "n")
    for name, strategy in STRATEGIES.items():
        if name in sampled and max(sizes) > strategy.most_points:
            raise bad_value(f"{name} takes at most {strategy.most_points:,} points", "n")
        if name in sampled and not strategy.takes_free_end and any(isnan(x1) for _, x1 in config.ends):
            cause = f"{name} needs a bridge, and has no times for a free end; eqd, eqp, rnd and adaptive take one"
            raise bad_value(cause, "strategies")


def _cells_on_bridge(
    config: ComparisonConfig, sigma2: float, path_model: PathModel, x0: float, x1: float
) -> Iterator[Cell]:
    subtract = _subtract(config, path_model)
    has_exact = config.exact and path_model.function is None and SIMULATORS[path_model.name].has_exact_errors
    bridge, assumed = _true_and_assumed_bridge(config, sigma2, path_model, x0, x1)
    ends = (x0, None if isnan(x1) else x1)
    simulator = _simulator(path_model, bridge, ends)
    entries = dict(zip(strategy_names(config), config.strategies, strict=True))
    own = {name: _own_design(bridge, name, entry.points) for name, entry in entries.items() if entry.points}
    searches = {
        name: OwnSearch(name, entry.function, (bridge.t0, bridge.t1), ends, sigma2, bridge.sd)
        for name, entry in entries.items()
        if entry.function is not None
    }
    # The labels name the random stream. Adding 0 turns -0 into 0, so that both get the same one.
    labels = {"model": _model_label(path_model), "beta": path_model.beta or 0.0, "sigma2": path_model.sigma2}
    labels |= {"t0": bridge.t0 + 0.0, "t1": bridge.t1 + 0.0, "x0": x0 + 0.0, "x1": x1 + 0.0}
    for n, sharing in product(_sizes(config), _sharings(config)):
        designs = _designs(sharing.sampled, n, own, searches, assumed.unit.rise)
        if designs:
            assumed_sd = assumed.sd / bridge.sd
            simulation = ErrorSimulation(simulator, bridge.unit, designs, assumed_sd, subtract, config.inner_draws)
            yield Cell(labels, n, bridge, simulation, sharing.reported, has_exact, sigma2)


def _simulator(path_model: PathModel, bridge: ScaledBridge, ends: tuple[float, float | None]) -> Simulator:
    parameters = path_model.simulator_parameters()
    if path_model.function is None:
        return SIMULATORS[path_model.name].build(**parameters)
    return OwnProcess(
        name=path_model.name,
        function=path_model.function,
        bounds=(bridge.t0, bridge.t1),
        ends=ends,
        sd=bridge.sd,
        **parameters,
    )


def _designs(
    names: set[str], n: int, own: dict[str, Design], searches: dict[str, OwnSearch], rise: float
) -> tuple[Design, ...]:
    """The designs with n points of the named strategies, sorted so that their order in a config changes no draw."""
    designs = []
    for name in sorted(names):
        if name in searches:
            designs.append(Design(name, n, own_search=searches[name]))
        elif name not in own:
            designs.append(Design.of(name, n, rise))
        elif own[name].n == n:
            designs.append(own[name])
    return tuple(sorted(designs, key=_design_identity))


def _true_and_assumed_bridge(
    config: ComparisonConfig, sigma2: float, path_model: PathModel, x0: float, x1: float
) -> tuple[ScaledBridge, ScaledBridge]:
    """The bridge that the paths follow, and the one that the strategies assume: Brownian, with this `sigma2`."""
    t0, t1 = config.interval
    try:
        bridge = ScaledBridge.of((t0, x0), (t1, x1), path_model.sigma2 or sigma2, path_model.beta or 0.0, free=True)
        assumed = ScaledBridge.of((t0, x0), (t1, x1), sigma2, free=True)
    except ValueError as error:
        raise bad_value(str(error), "bridges") from None
    if config.paths and bridge.unit.beta > MOST_BETA and path_model.name == "ou":
        cause = f"beta times the length of the interval is over the limit of {MOST_BETA:g}"
        raise bad_value(cause, config.path_models_key)
    if config.paths and any(abs(end) > FARTHEST_END for end in (bridge.unit.x0, bridge.unit.x1)):
        cause = f"an end is over {FARTHEST_END:g} standard deviations away, where rounding swamps simulated errors"
        raise bad_value(cause, "bridges")
    return bridge, assumed


def _own_design(bridge: ScaledBridge, name: str, t: list[float]) -> Design:
    try:
        return bridge.own_design(name, np.array(t))
    except ValueError as error:
        raise bad_value(str(error), "strategies") from None


def _subtract(config: ComparisonConfig, path_model: PathModel) -> Subtract:
    if path_model.name == "brownian":
        return config.subtract or "expected"
    if config.subtract in (None, "path"):
        return "path"
    raise bad_value(f"{config.subtract} needs the model brownian; with {path_model.name}, use path", "subtract")


def _model_label(path_model: PathModel) -> str:
    """The name with its parameters, as in "fractional H=0.1-0.9 grid=12". It is part of the seed of the paths."""
    words = [path_model.name]
    for key, value in path_model.simulator_parameters().items():
        # A range whose ends are equal shows as one number.
        parts = dict.fromkeys(value) if isinstance(value, list) else [value]
        shown = "-".join(f"{part:.15g}" if isinstance(part, float) else str(part) for part in parts)
        words.append(f"{SYMBOLS.get(key, key)}={shown}")
    return " ".join(words)
