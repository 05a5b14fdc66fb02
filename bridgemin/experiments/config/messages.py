"""pydantic's validation errors, reworded for the person who wrote the config."""

import re
from collections.abc import Mapping

from pydantic_core import ErrorDetails

from bridgemin.core.simulators import SIMULATORS
from bridgemin.errors import nearest_hint, quoted
from bridgemin.experiments.config.entries import OuParameters, PathModel, StrategyEntry
from bridgemin.experiments.config.fields import Config, Strict
from bridgemin.experiments.config.point_configs import PointSource
from bridgemin.remarks import KeyPath, typed

# The keys whose values have keys of their own.
NESTED: dict[str | int, type[Strict]] = {
    "points": PointSource,
    "sets": PointSource,
    "strategies": StrategyEntry,
    "model": PathModel,
    "models": OuParameters,
}
MOST_IN_AN_EXAMPLE = 6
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
            return _unknown_key(error["loc"], error["input"], kind, configs)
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
    # pydantic words the remaining errors like "Input should be a valid number".
    demand = error["msg"].replace("Input should", "must").replace("valid ", "")
    return f"{demand}, not {given}"


def _unknown_key(path: KeyPath, value: object, kind: str, configs: Mapping[str, type[Config]]) -> str:
    key = path[-1]
    if len(path) > 1:
        if key in configs[kind].model_fields:
            return f"unknown key here; it belongs beside {path[0]}, and not inside it"
        return f"unknown key; {nearest_hint(key, NESTED[path[0]].model_fields)}"
    if home := where_it_belongs(key, configs[kind], value):
        return f"unknown key here; {home}"
    cause = f"unknown key; {nearest_hint(key, configs[kind].model_fields)}"
    if owners := [name for name, config in configs.items() if key in config.model_fields]:
        cause += f" (it is a key of {', '.join(owners)})"
    return cause


def where_it_belongs(key: str | int, config: type[Config], value: object = None) -> str | None:
    """Advice for a key that was given at the top level but belongs inside another key, or None for any other key."""
    homes = (outer for outer, inner in NESTED.items() if outer in config.model_fields and key in inner.model_fields)
    home = next(homes, None)
    if home is None:
        return None
    if value is None or home not in ("model", "models"):
        return f"it belongs inside {home}, as in {home}: {{{key}: ...}}"
    takers = (name for name, kind in SIMULATORS.items() if key in kind.required + kind.optional)
    name = f"name: {next(takers)}, " if home == "model" else ""
    # A list for hurst is one model's range, and any other list asks for several models.
    values = value if isinstance(value, list) and key != "hurst" else [value]
    example = "[" + ", ".join(f"{{{name}{key}: {quoted(one)}}}" for one in values[:MOST_IN_AN_EXAMPLE]) + "]"
    return f"it belongs inside {home}: write {home}: {example} in a config, or give --set {typed(f'{home}={example}')}"
