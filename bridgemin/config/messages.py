"""pydantic's complaints about a config, in words for the person who wrote it."""

import re
from collections.abc import Mapping

from pydantic_core import ErrorDetails

from bridgemin.config.comparison_configs import OuParameters, PathModel, StrategyEntry
from bridgemin.config.fields import Config, Strict
from bridgemin.config.point_configs import PointSource
from bridgemin.errors import nearest_hint, quoted
from bridgemin.remarks import KeyPath

# The keys whose values have keys of their own.
NESTED: dict[str | int, type[Strict]] = {
    "points": PointSource,
    "sets": PointSource,
    "strategies": StrategyEntry,
    "model": PathModel,
    "models": OuParameters,
}
# How pydantic lists the allowed values of a key: 'summary', 'histogram' or 'plot'.
QUOTED_CHOICE = re.compile(r"'([^']*)'")
DECIMAL_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def explain(error: ErrorDetails, kind: str, configs: Mapping[str, type[Config]]) -> str:
    """The cause of an error in a config for the experiment `kind`. `configs` has the class of every experiment."""
    cause = _cause(error, kind, configs)
    is_number_in_quotes = isinstance(error["input"], str) and DECIMAL_NUMBER.fullmatch(error["input"])
    if is_number_in_quotes and "number" in cause:
        return f"{cause}; in quotes it is text, so leave them out"
    return cause


def _cause(error: ErrorDetails, kind: str, configs: Mapping[str, type[Config]]) -> str:
    given = quoted(error["input"])
    details = error.get("ctx", {})
    match error["type"]:
        case "extra_forbidden":
            return _unknown_key(error["loc"], kind, configs)
        case "value_error":
            return str(details["error"])
        case "missing":
            return "this key is required"
        case "literal_error":
            return f"{given} is not known; {nearest_hint(error['input'], QUOTED_CHOICE.findall(details['expected']))}"
        case "too_short":
            return f"must have at least {details['min_length']} values, not {details['actual_length']}"
        case "too_long":
            return f"must have at most {details['max_length']:,} values, not {details['actual_length']}"
        case "less_than_equal":
            return f"{given} is over the limit of {details['le']:,}"
        case "int_type":
            return f"must be a whole number, not {given}"
        case "bool_type":
            return f"must be true or false, not {given}"
        case "model_type" | "dict_type":
            return f"must be a mapping {{key: value, ...}}, not {given}"
    # The rest read as "Input should be a valid number".
    demand = error["msg"].replace("Input should", "must").replace("valid ", "")
    return f"{demand}, not {given}"


def _unknown_key(path: KeyPath, kind: str, configs: Mapping[str, type[Config]]) -> str:
    key = path[-1]
    if len(path) > 1:
        return f"unknown key; {nearest_hint(key, NESTED[path[0]].model_fields)}"
    cause = f"unknown key; {nearest_hint(key, configs[kind].model_fields)}"
    if owners := [name for name, config in configs.items() if key in config.model_fields]:
        cause += f" (it is a key of {', '.join(owners)})"
    return cause
