"""The config keys that say how to read a file, made from the fields of `Dialect`."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import AfterValidator, Field, WithJsonSchema, create_model

from bridgemin import limits
from bridgemin.errors import quoted
from bridgemin.experiments.config.fields import Config, one_of
from bridgemin.options import Dialect, Option

TEXT_OR_NUMBER = {"type": ["string", "number"]}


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
