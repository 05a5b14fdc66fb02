"""Configs of the experiments on given points."""

import sys
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, create_model, model_validator

from bridgemin import limits, option_values
from bridgemin.core.bridge.interval_methods import DEFAULT_METHOD, METHODS
from bridgemin.errors import bad_value, quoted
from bridgemin.experiments.config.fields import (
    WHOLE,
    Bins,
    Config,
    DrawCount,
    Many,
    Positive,
    Probability,
    Range,
    Strict,
    Time,
    enum_schema,
    one_of,
)
from bridgemin.names import FITTED_VARIANCES, Repeats
from bridgemin.options import Dialect, Option
from bridgemin.remarks import ShellOnly

TEXT_OR_NUMBER = {"type": ["string", "number"]}
MOST_RUNS = 10_000


def _key(option: Option) -> Any:
    """The type and the default of an option's key."""
    if not option.metavar:
        return bool | None, Field(None, description=option.help)
    count = len(option.metavar.split())
    takes_a_list = option.repeatable or count > 1

    def check(given: Any) -> Any:
        if given is None:
            return None
        values = given if takes_a_list and isinstance(given, list) else [given]
        if not 0 < len(values) <= limits.LIST_LENGTH:
            raise ValueError(f"must have from 1 to {limits.LIST_LENGTH:,} values, not {len(values):,}")
        for value in values:
            if type(value) not in (str, int, float):
                raise ValueError(f"must be text or a number, not {quoted(value)}")
        return one_of(option.choices)(given) if option.choices else option.check(given)

    schema: dict[str, Any] = {"enum": list(option.choices)} if option.choices else TEXT_OR_NUMBER
    if option.repeatable:
        schema = {"anyOf": [{"type": "array", "items": schema, "minItems": 1}, schema]}
    elif count > 1:
        schema = {"type": "array", "items": schema, "minItems": count, "maxItems": count}
    nullable = WithJsonSchema({"anyOf": [schema, {"type": "null"}]})
    return Annotated[Any, AfterValidator(check), nullable], Field(None, description=option.help)


if TYPE_CHECKING:
    ReadingKeys = Config
else:
    ReadingKeys = create_model(
        "ReadingKeys", __base__=Config, **{name: _key(option) for name, option in Dialect.declared().items()}
    )


class PointSource(Strict):
    t: list[Time] = []
    x: list[float] = []
    file: str | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.file is not None and (self.t or self.x):
            raise ValueError("give a file or t and x, not both")
        if len(self.t) != len(self.x):
            raise ValueError(f"t has {len(self.t)} values but x has {len(self.x)}")
        return self


def _point_source(value: Any) -> Any:
    if isinstance(value, str):
        return {"file": value}
    if not isinstance(value, list | dict):
        raise ValueError(f"must be a file name, {{t: [...], x: [...]}} or [[t, x], ...], not {quoted(value)}")
    if isinstance(value, dict):
        return value
    for pair in value:
        if not (isinstance(pair, list) and len(pair) == 2):
            raise ValueError(f"each point must be a pair [t, x], not {quoted(pair)}")
    return {"t": [t for t, _ in value], "x": [x for _, x in value]}


def _variance(value: Any) -> Any:
    if isinstance(value, str) and value in FITTED_VARIANCES:
        return value
    if type(value) in (int, float) and 0 < value < sys.float_info.max:
        return value
    raise ValueError(f"must be a positive number, {' or '.join(FITTED_VARIANCES)}, not {quoted(value)}")


Source = Annotated[
    PointSource, BeforeValidator(_point_source, json_schema_input_type=PointSource | str | list[list[Time]])
]


class PointsConfig(ReadingKeys):
    points: Source | None = None
    """A file relative to this one, {t: [...], x: [...]}, or [[t, x], ...]."""
    sigma2: Annotated[Positive | Annotated[str, enum_schema(FITTED_VARIANCES)], BeforeValidator(_variance)] = 1.0
    """Variance per unit of t (per day for dates), or a way to estimate it: local for real data, or auto."""
    log: bool = False
    """Model the logarithm of the values, and answer in their own units."""
    maximum: bool = False
    """Ask about the maximum."""
    level: Many[float] | None = None
    """Give the probability of having passed each of these values."""
    until: Time | None = None
    """Let the path go on freely from the last point to this time."""
    samples: DrawCount = 10_000
    """Number of draws."""
    plot_paths: Annotated[int, Field(ge=0, le=limits.PLOTTED_PATHS), WHOLE] = 0
    """Conditioned paths to draw in the plot of the data."""

    @property
    def dialect(self) -> Dialect:
        # A number under `repeats` counts the runs of prob-interval.
        return Dialect.among({key: value for key, value in self if key != "repeats" or isinstance(value, str)})

    def sources(self) -> dict[tuple[str, ...], PointSource]:
        """Each set of points, under its key path."""
        if self.points is None:
            raise bad_value(("no points are given; set this key", ShellOnly(", or use --points FILE")), "points")
        return {("points",): self.points}


def _runs_or_rule(value: Any) -> Any:
    rules = get_args(Repeats)
    return one_of(rules)(value) if isinstance(value, str) else option_values.whole(1, MOST_RUNS)(value)


class ProbIntervalConfig(PointsConfig):
    experiment: Literal["prob-interval"] = "prob-interval"
    show: Many[Literal["intervals", "level", "pairs", "targets", "costs", "data"]] | None = None
    """The tables and plots to make, the main table first."""
    sets: Annotated[dict[str, Source], Field(min_length=1, max_length=limits.LIST_LENGTH)] | None = None
    """Several named sets of points, in place of points."""
    method: Many[Annotated[str, AfterValidator(one_of(METHODS)), enum_schema(METHODS)]] = [DEFAULT_METHOD]
    """The methods by which to compute the probabilities."""
    intervals: Many[Annotated[int, Field(ge=1), WHOLE]] | None = None
    """Only these intervals, counted from 1."""
    subintervals: DrawCount = 10_000
    """Cells of the Riemann sums."""
    tolerance: Probability = 1e-3
    """The error that the rectangle rule guarantees."""
    repeats: Annotated[int | Repeats, BeforeValidator(_runs_or_rule)] = 1
    """Runs of each random method, of which the worst is shown. A word instead says how to treat repeated times."""
    targets: Many[Probability] | None = None
    """Find the last value at which the first interval has each of these probabilities."""

    @property
    def runs(self) -> int:
        return self.repeats if isinstance(self.repeats, int) else 1

    def sources(self) -> dict[tuple[str, ...], PointSource]:
        if self.sets is None:
            return super().sources()
        if self.points is not None:
            raise bad_value("give points or sets, not both", "sets")
        return {("sets", name): source for name, source in self.sets.items()}


class SimMinConfig(PointsConfig):
    experiment: Literal["sim-min"] = "sim-min"
    show: Many[Literal["summary", "intervals", "histogram", "draws", "density", "data"]] | None = None
    """The tables and plots to make, the main table first."""
    quantiles: Many[Probability] = [0.025, 0.25, 0.75, 0.975]
    """Quantiles to give besides the median."""
    bins: Bins = 20
    """Bins of the histogram, of equal width."""
    range: Range | None = None
    """The values that the histogram spans."""


class SimArgminConfig(PointsConfig):
    experiment: Literal["sim-argmin"] = "sim-argmin"
    show: Many[Literal["histogram", "level", "draws", "density", "data"]] | None = None
    """The tables and plots to make, the main table first."""
    bins: Bins = 10
    """Bins of the histogram, of equal width."""
    method: Literal["mixture", "rejection"] = "mixture"
    """How to draw the location given the minimum."""
    trials: Annotated[int, Field(ge=1, le=10**6), WHOLE] = 1000
    """The most rejection trials for one draw. If all fail, the draw is made by the method mixture."""
