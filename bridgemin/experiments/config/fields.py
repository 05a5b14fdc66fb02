"""The types of config values. Each accepts the usual ways to write a value, and refuses an ambiguous one."""

import re
import sys
from collections.abc import Callable, Iterable
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from bridgemin import limits
from bridgemin.errors import nearest_hint, quoted

T = TypeVar("T")
# The characters that some file system does not allow in a name.
NOT_IN_A_FILE_NAME = re.compile(r'[/\\:*?"<>|]')
LONGEST_NAME_BYTES = 200
MOST_DIGITS = 15


class Strict(BaseModel):
    """A pydantic model in strict mode. The default mode would turn true into 1 and accept NaN."""

    model_config = ConfigDict(
        extra="forbid", strict=True, allow_inf_nan=False, frozen=True, defer_build=True, use_attribute_docstrings=True
    )


def _whole(value: Any) -> Any:
    """Turn a whole float into an int, since people write a count as 1e4 and YAML reads that as a float."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _distinct(values: list[T]) -> list[T]:
    # Values are told apart by their repr, since lists cannot be keys.
    return list({repr(value): value for value in values}.values())


def _increasing(pair: list[float]) -> list[float]:
    if not pair[0] < pair[1]:
        raise ValueError(f"the first value must be below the second, not {pair}")
    return pair


def one_of(names: Iterable[str]) -> Callable[[str], str]:
    """A validator that accepts only these names, and offers the nearest for any other."""
    choices = list(names)

    def check(value: str) -> str:
        if value not in choices:
            raise ValueError(f"{quoted(value)} is not known; {nearest_hint(value, choices)}")
        return value

    return check


def run_name(value: Any) -> str:
    """Check that a run's name can start a file name on any system. A whole number, such as a year, may be one."""
    name = str(value) if type(value) is int else value
    if not isinstance(name, str):
        raise ValueError(f"must be text, not {quoted(value)}")
    if not name.strip() or name.startswith(".") or not name.isprintable() or NOT_IN_A_FILE_NAME.search(name):
        rule = 'it must not be blank, start with a dot, or contain any of / \\ : * ? " < > |'
        raise ValueError(f"{quoted(name)} cannot name files: {rule}")
    if len(name.encode()) > LONGEST_NAME_BYTES:
        raise ValueError(f"{quoted(name)} is too long to name files; the limit is {LONGEST_NAME_BYTES} bytes")
    return name


def number_or_text(value: Any) -> Any:
    """Check that a time is a finite number or text. A plain union would report a failure once for each type."""
    if isinstance(value, str) or (type(value) in (int, float) and abs(value) <= sys.float_info.max):
        return value
    raise ValueError(f"must be a finite number or a date, not {quoted(value)}")


def enum_schema(names: Iterable[str]) -> WithJsonSchema:
    """An annotation that tells editors, through the JSON Schema, which names a key takes."""
    return WithJsonSchema({"type": "string", "enum": list(names)})


class OneOrMany:
    """An annotation that tells editors, through the JSON Schema, that a single value may stand for a list."""

    @staticmethod
    def __get_pydantic_json_schema__(core_schema: Any, handler: Any) -> dict[str, Any]:
        many = handler(core_schema)
        return {"anyOf": [many, many["items"]]}


class MayBeSwept:
    """An annotation that tells editors, through the JSON Schema, that a list may stand for a single value."""

    @staticmethod
    def __get_pydantic_json_schema__(core_schema: Any, handler: Any) -> dict[str, Any]:
        one = handler(core_schema)
        return {"anyOf": [one, {"type": "array", "items": one, "minItems": 1}]}


WHOLE = BeforeValidator(_whole)
Positive = Annotated[float, Field(gt=0)]
Probability = Annotated[float, Field(gt=0, lt=1)]
DrawCount = Annotated[int, Field(ge=1, le=limits.DRAWS), WHOLE]
Bins = Annotated[int, Field(ge=1, le=limits.BINS), WHOLE]
Pair = Annotated[list[float], Field(min_length=2, max_length=2)]
Range = Annotated[Pair, AfterValidator(_increasing)]
Time = Annotated[float | str, BeforeValidator(number_or_text)]
# A list without repeats, for which a single value may stand.
Many = Annotated[
    list[T],
    Field(min_length=1, max_length=limits.LIST_LENGTH),
    BeforeValidator(_listed),
    AfterValidator(_distinct),
    OneOrMany,
]


class Config(Strict):
    """The keys that every experiment has."""

    seed: Annotated[int, Field(ge=0, lt=2**128), WHOLE] = 1
    """Seed of all random draws."""
    confidence: Probability = 0.95
    """Level of every interval."""
    name: Annotated[str, BeforeValidator(run_name)] | None = None
    """The run's name, which its files take. By default that of the config file, or else of the command."""
    digits: Annotated[int, Field(ge=0, le=MOST_DIGITS), WHOLE] | None = None
    """Decimals of the results in LaTeX and in printed tables. CSV and JSON keep all."""

    @classmethod
    def output_names(cls) -> list[str]:
        """The values that the key `show` takes."""
        forms = cls.model_json_schema()["properties"]["show"]["anyOf"]
        return next(list(form["enum"]) for form in forms if "enum" in form)
