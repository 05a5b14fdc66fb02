"""Configs of the experiments that compare strategies."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from bridgemin import limits
from bridgemin.core.montecarlo.comparison import Subtract
from bridgemin.core.simulators.ou import FREE
from bridgemin.core.strategies import MOST_POINTS
from bridgemin.errors import quoted
from bridgemin.experiments.config.entries import (
    Beta,
    GridLevels,
    NamedPathModel,
    OuParameters,
    PathModel,
    Strategies,
    StrategyEntry,
    StrategyName,
    swept,
)
from bridgemin.experiments.config.fields import (
    WHOLE,
    Config,
    DrawCount,
    Many,
    Pair,
    Positive,
    Probability,
    Range,
)

Output = Literal[
    "errors",
    "quotients",
    "distribution",
    "location",
    "grid",
    "limit",
    "draws",
    "error-plot",
    "quotient-plot",
    "distribution-plot",
    "limit-plot",
]
CellContent = Literal["interval", "mean", "exact"]
Setting = Literal["n", "x1", "x0", "sigma2", "beta", "model"]
# What stands for x1 if the path's end is not pinned.
FREE_END = "free"
USUAL_QUANTILES = [0.95]


def _ends(value: Any, as_numbers: ValidatorFunctionWrapHandler) -> Any:
    """Check a pair [x0, x1], of which x1 may be the word free."""
    if isinstance(value, list) and len(value) == 2:
        start, end = value
        if start == FREE_END:
            raise ValueError(f"only the last value may be {FREE_END}, as in [0, {FREE_END}]")
        if end == FREE_END:
            return [as_numbers([start, 0])[0], FREE_END]
        if end is None or (isinstance(end, str) and end.isalpha()):
            raise ValueError(f"the last value must be a number or {FREE_END}, not {quoted(end)}")
    return as_numbers(value)


Ends = Annotated[
    Pair,
    WrapValidator(_ends, json_schema_input_type=tuple[float, float | Literal["free"]]),
    PlainSerializer(list, return_type=list[Any]),
]


def _one_bridge(value: Any) -> Any:
    """A single pair [x0, x1] stands for a list of one bridge."""
    is_pair = isinstance(value, list) and value and not isinstance(value[0], list)
    return [value] if is_pair else value


def _one_or_list(values: list[float]) -> float | list[float]:
    """A single value is recorded as a number, as in the manifests and the saved work of earlier releases."""
    return values[0] if len(values) == 1 else values


class ComparisonConfig(Config):
    """The keys common to compare-strategies and ou-sensitivity, which differ in the key for the laws of the paths."""

    path_models_key: ClassVar[str]

    show: Many[Output] | None = None
    """The tables and plots to make, the main table first."""
    bridges: Annotated[Many[Ends], BeforeValidator(_one_bridge)] = [[0.0, 1.0]]
    """The end values [x0, x1] of each bridge. x1 may be free."""
    interval: Range = [0.0, 1.0]
    """The times [t0, t1] of those ends."""
    sigma2: Annotated[Many[Positive], PlainSerializer(_one_or_list)] = [1.0]
    """Variance per unit of t, or several: the one that strategies assume, and that of every model without its own."""
    strategies: Strategies = [StrategyEntry(name="eqd"), StrategyEntry(name="rnd")]
    """Names, lists of your own points, or {name: ..., points: [...]}."""
    also_sample: Many[StrategyName] | None = None
    """Strategies that sample the same paths but are not reported."""
    baseline: str | None = None
    """The denominator of the quotients. By default rnd, else eqd, else the first strategy."""
    baseline_with: Many[StrategyName] | None = None
    """Take the baseline's rows from a run in which only these strategies share its paths."""
    n: Many[Annotated[int, Field(ge=1, le=MOST_POINTS), WHOLE]] = [2, 4, 8, 16, 32, 64]
    """Numbers of points to sample."""
    paths: Annotated[int, Field(ge=0, le=limits.DRAWS), WHOLE] = 1000
    """Paths for each cell; 0 gives the exact column alone."""
    exact: bool = True
    """Compute the exact column."""
    subtract: Subtract | None = None
    """The minimum that errors are measured from. By default expected for Brownian paths, else path."""
    inner_draws: DrawCount = 1000
    """Draws for each path under subtract: inner-draws."""
    quantiles: Many[Probability] | None = None
    """The quantiles of the error in the table distribution, besides the median. By default 0.95."""
    tolerance: Many[Positive] | None = None
    """Errors whose chance of being exceeded that table gives."""
    against: Setting | None = None
    """The setting along the axis of a plot and down a LaTeX table. By default n, or else the one that varies most."""
    layout: Literal["paper"] | None = None
    """With paper, a LaTeX table has the paper's shape: all columns side by side, and quotients without intervals."""
    cells: Many[CellContent] | None = None
    """What a cell holds in LaTeX: the interval (the default), the mean with its standard error, or the exact value."""

    @property
    def ends(self) -> list[tuple[float, float]]:
        """The end values of each bridge, with FREE for a free end."""
        return [(x0, FREE if isinstance(x1, str) else x1) for x0, x1 in self.bridges]

    @property
    def functions(self) -> list[StrategyEntry | PathModel]:
        """The strategies and the models that are Python functions, which a config file cannot give."""
        entries: list[StrategyEntry | PathModel] = [*self.strategies, *self.path_models()]
        return [entry for entry in entries if entry.function is not None]

    def path_models(self) -> list[PathModel]:
        """The laws of the paths, whichever key gave them."""
        raise NotImplementedError


class CompareStrategiesConfig(ComparisonConfig):
    path_models_key = "model"

    experiment: Literal["compare-strategies"] = "compare-strategies"
    model: Annotated[Many[NamedPathModel], BeforeValidator(swept)] = [PathModel(name="brownian")]
    """The law of the paths, or several."""

    def path_models(self) -> list[PathModel]:
        return self.model


class OuSensitivityConfig(ComparisonConfig):
    path_models_key = "models"

    experiment: Literal["ou-sensitivity"] = "ou-sensitivity"
    strategies: Strategies = [StrategyEntry(name="eqd"), StrategyEntry(name="eqp")]
    """Names, lists of your own points, or {name: ..., points: [...]}."""
    models: Annotated[Many[OuParameters], BeforeValidator(swept)] | None = [
        OuParameters(beta=0.01),
        OuParameters(beta=4.0),
        OuParameters(beta=0.01, sigma2=2.0),
    ]
    """The Ornstein-Uhlenbeck bridges."""
    beta: Many[Beta] | None = None
    """In place of models: strengths of the pull, each of which is run with every sigma2."""
    grid: GridLevels | None = None
    """Simulate whole paths on 2^grid steps (the paper has 20), in place of refining near the minimum."""

    @model_validator(mode="before")
    @classmethod
    def _beta_or_models(cls, values: Any) -> Any:
        if values.get("beta") is None:
            if values.get("models", True) is None:
                raise ValueError("models is empty; give models or beta")
            return values
        if values.get("models") is not None:
            raise ValueError("give beta or models, not both")
        return values | {"models": None}

    def path_models(self) -> list[PathModel]:
        name = "ou" if self.grid is None else "ou-grid"
        models = self.models or [OuParameters(beta=beta) for beta in self.beta or []]
        return [PathModel(name=name, beta=ou.beta, sigma2=ou.sigma2, grid=self.grid) for ou in models]
