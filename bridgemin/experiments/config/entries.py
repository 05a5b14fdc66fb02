"""The entries of a comparison's lists of strategies and of models, in each form that a user may give them."""

from functools import partial
from itertools import product
from math import prod
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    WithJsonSchema,
    model_validator,
)
from pydantic.json_schema import SkipJsonSchema

from bridgemin import limits
from bridgemin.core.simulators import SIMULATORS
from bridgemin.core.strategies import STRATEGIES
from bridgemin.errors import quoted
from bridgemin.experiments.config.fields import (
    WHOLE,
    Many,
    MayBeSwept,
    Pair,
    Positive,
    Probability,
    Strict,
    enum_schema,
    one_of,
)
from bridgemin.names import STRATEGY_WORDS
from bridgemin.option_values import short_strategy_name

STRATEGY_NAMES = [*STRATEGIES, *STRATEGY_WORDS]
StrategyName = Annotated[
    str, BeforeValidator(short_strategy_name), AfterValidator(one_of(STRATEGY_NAMES)), enum_schema(STRATEGY_NAMES)
]
GridLevels = Annotated[int, Field(ge=4, le=24), WHOLE]
Beta = Annotated[float, Field(ge=0)]
# The parameters of a model for which a list asks for one model with each value.
SWEPT_PARAMETERS = ("beta", "sigma2", "grid")
# The name of a list of points, or of a lambda, that the user has not named.
OWN_POINTS = "own"
# What `hurst: random` stands for.
RANDOM_HURST = [0.1, 0.9]
SWEEP_HURST = "to sweep it, list a model for each value, as in model: [{name: fractional, hurst: 0.3}, ...]"
# The models that need no parameter, so that a config can give the name alone.
BARE_MODEL_NAMES: list[Any] = [name for name, kind in SIMULATORS.items() if not kind.required]


def _function(value: Any) -> Any:
    if value is not None and not callable(value):
        raise ValueError(f"{quoted(value)} is not a function: a config file never runs code; pass one to bridgemin.run")
    return value


def _original(function: Any) -> Any:
    """The object that carries a callable's name: the function inside a partial, or the class of an instance."""
    while isinstance(function, partial):
        function = function.func
    return function if hasattr(function, "__qualname__") else type(function)


def _where_defined(function: Any) -> str:
    return f"{_original(function).__module__}.{_original(function).__qualname__}"


# A Python function in a config. The manifest records only where it is defined.
Function = SkipJsonSchema[
    Annotated[
        Any,
        AfterValidator(_function),
        PlainSerializer(_where_defined),
        Field(exclude_if=lambda function: function is None),
    ]
]
Name = Annotated[str, Field(min_length=1, max_length=200)]


def _named_after_its_function(value: Any) -> Any:
    """Turn a function, alone or in a dict without a name, into a dict with both. Any other value stays as it is."""
    if callable(value):
        value = {"function": value}
    if isinstance(value, dict) and callable(value.get("function")):
        name = _original(value["function"]).__name__
        return {"name": OWN_POINTS if name == "<lambda>" else name} | value
    return value


class StrategyEntry(Strict):
    """A built-in strategy by its name, or your own points."""

    name: Name = OWN_POINTS
    points: Annotated[list[float], Field(min_length=1)] | None = None
    function: Function = None

    @model_validator(mode="after")
    def _known_or_own(self) -> Self:
        if self.points is not None and self.function is not None:
            raise ValueError("give points or a function, not both")
        if self.points is None and self.function is None:
            one_of(STRATEGY_NAMES)(self.name)
        elif self.name in STRATEGIES:
            raise ValueError(f"{self.name} is a built-in strategy; give your own another name")
        return self


def _strategy_entry(value: Any) -> Any:
    value = _named_after_its_function(value)
    if isinstance(value, str):
        value = {"name": value}
    if isinstance(value, dict) and value.keys() == {"name"}:
        return {"name": short_strategy_name(value["name"])}
    if isinstance(value, list):
        return {"points": value}
    if not isinstance(value, dict):
        raise ValueError(f"must be a name, a list of points or {{name: ..., points: [...]}}, not {quoted(value)}")
    return value


def _hurst_range(value: Any) -> Any:
    if value == "random":
        return RANDOM_HURST
    if isinstance(value, str):
        raise ValueError(f"must be a number, a range [low, high] or random, not {quoted(value)}")
    if isinstance(value, list) and len(value) > 2:
        raise ValueError(f"a list is the range [low, high] from which each path draws its index; {SWEEP_HURST}")
    return value if isinstance(value, list) else [value, value]


def _path_model(value: Any) -> Any:
    if isinstance(value, str):
        return {"name": value}
    model = _named_after_its_function(value)
    is_named_by_user = isinstance(value, dict) and "name" in value
    if isinstance(model, dict) and not is_named_by_user and model.get("name") in SIMULATORS:
        # A function called `brownian` must not pass for the built-in model.
        return model | {"name": f"{OWN_POINTS} {model['name']}"}
    return model


def swept(value: Any) -> Any:
    """Replace each model that has lists of parameters by one model for every combination of their values."""
    models = []
    for model in value if isinstance(value, list) else [value]:
        if not isinstance(model, dict):
            models.append(model)
            continue
        lists = {key: model[key] for key in SWEPT_PARAMETERS if isinstance(model.get(key), list) and model[key]}
        if len(models) + prod(map(len, lists.values())) > limits.LIST_LENGTH:
            raise ValueError(f"must have at most {limits.LIST_LENGTH:,} models, counting every combination")
        models += [model | dict(zip(lists, values, strict=True)) for values in product(*lists.values())]
    return models


class OuParameters(Strict):
    """One Ornstein-Uhlenbeck bridge of ou-sensitivity."""

    beta: Annotated[Beta, MayBeSwept]
    """Strength of the pull towards 0, per unit of t."""
    sigma2: Annotated[Positive, MayBeSwept] | None = None
    """The paths' variance per unit of t, if not the config's."""


class PathModel(Strict):
    """A law of whole paths, by its name, with its parameters."""

    name: Annotated[Name, enum_schema(SIMULATORS)]
    function: Function = None
    beta: Annotated[Beta, MayBeSwept] | None = None
    """For ou and ou-grid: strength of the pull towards 0, per unit of t."""
    sigma2: Annotated[Positive, MayBeSwept] | None = None
    """The paths' variance per unit of t, if not the config's."""
    hurst: (
        Annotated[
            list[Probability],
            Field(min_length=2, max_length=2),
            BeforeValidator(_hurst_range, json_schema_input_type=Probability | Pair | Literal["random"]),
            AfterValidator(sorted),
        ]
        | None
    ) = None
    """For fractional: the Hurst index, a range to draw it from for each path, or random for [0.1, 0.9]."""
    grid: Annotated[GridLevels, MayBeSwept] | None = None
    """For models on a grid: it has 2^grid steps."""

    @model_validator(mode="after")
    def _has_its_own_parameters(self) -> Self:
        if self.function is not None:
            return self._has_only_a_grid()
        kind = SIMULATORS[one_of(SIMULATORS)(self.name)]
        given = self.model_dump(exclude={"name", "sigma2"}, exclude_none=True)
        for key in given:
            if key not in kind.required + kind.optional:
                raise ValueError(f"the model {self.name} has no {key}")
        for key in kind.required:
            if key not in given:
                raise ValueError(f"the model {self.name} needs {key}, as in {{name: {self.name}, {key}: 0.3}}")
        return self

    def _has_only_a_grid(self) -> Self:
        if self.name in SIMULATORS:
            raise ValueError(f"{self.name} is a built-in model; give your own another name")
        for key in self.model_dump(exclude={"name", "function", "grid"}, exclude_none=True):
            raise ValueError(f"a function has no {key}; pass its parameters with functools.partial")
        return self

    def simulator_parameters(self) -> dict[str, Any]:
        """The given parameters that go to the simulator. beta and sigma2 go to the bridge."""
        return self.model_dump(exclude={"name", "function", "beta", "sigma2"}, exclude_none=True)


Strategies = Many[
    Annotated[
        StrategyEntry,
        BeforeValidator(_strategy_entry, json_schema_input_type=StrategyName | list[float] | StrategyEntry),
    ]
]
NamedPathModel = Annotated[
    PathModel,
    BeforeValidator(
        _path_model,
        json_schema_input_type=Annotated[str, WithJsonSchema({"enum": BARE_MODEL_NAMES})] | PathModel,
    ),
]
