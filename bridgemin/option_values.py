"""The checks for the values of options, one for each kind of value."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from math import inf, isfinite, nan
from typing import Any, TypeVar

from bridgemin.errors import quoted, refusal
from bridgemin.names import (
    AT_LIMIT,
    AUTO_NOISE,
    FITTED_VARIANCES,
    HALF_LIMIT,
    MODELS,
    NO_CYCLE,
    NO_HEADER,
    NUMBER,
    SEPARATOR_NAMES,
    SERIAL_ORIGINS,
    STRATEGY_WORDS,
    TIDE,
    UNIX,
    UNIX_UNITS,
    Repeats,
)
from bridgemin.remarks import DEMAND, Place

T = TypeVar("T")


# A check takes a value as a shell, a config or Python gives it, and returns it in the one form that the code uses. For
# a bad value it raises a ValueError whose text follows the option's name, as in "must be a number".
def checked(name: str, check: Callable[[Any], T], value: Any) -> T:
    try:
        return check(value)
    except ValueError as error:
        raise refusal(DEMAND, str(error), Place(key=(name,))) from None


def number(demand: str = "a finite number", holds: Callable[[float], bool] = isfinite) -> Callable[[Any], float]:
    def check(value: Any) -> float:
        read = nan
        with suppress(TypeError, ValueError, OverflowError):
            # NumPy would turn a duration or a date in months or nanoseconds into its bare count.
            read = nan if getattr(getattr(value, "dtype", None), "kind", None) in ("m", "M") else float(value)
        if not (isfinite(read) and holds(read)):
            raise ValueError(f"must be {demand}, not {quoted(value)}")
        return read

    return check


positive = number("a positive number", lambda value: value > 0)
probability = number("between 0 and 1", lambda value: 0 < value < 1)


def whole(least: int, most: float = inf) -> Callable[[Any], int]:
    """A check for a whole number from `least` to `most`, which may be written as 1e4 or 10_000."""

    def check(value: Any) -> int:
        count = int(number("a whole number", lambda read: read.is_integer() and not isinstance(value, bool))(value))
        if not least <= count <= most:
            raise ValueError(f"must be at least {least}" if count < least else f"must be at most {most:,}")
        return count

    return check


def several(check: Callable[[Any], T]) -> Callable[[Any], tuple[T, ...]]:
    """A check that applies `check` to each value of a list. A single value counts as a list of one."""

    def check_each(given: Any) -> tuple[T, ...]:
        values = [given]
        with suppress(TypeError):
            values = values if isinstance(given, str) else list(given)
        return tuple(map(check, values))

    return check_each


def variance(value: Any) -> float | str:
    if isinstance(value, str) and value in FITTED_VARIANCES:
        return value
    return number(f"a positive number, {' or '.join(map(repr, FITTED_VARIANCES))}", lambda read: read > 0)(value)


def model_name(value: Any) -> str:
    if not (isinstance(value, str) and value in MODELS):
        raise ValueError(f"must be {' or '.join(map(repr, MODELS))}, not {quoted(value)}")
    return value


def short_strategy_name(value: Any) -> Any:
    """The short name of a strategy, from any of the paper's spellings. Any other value is returned unchanged."""
    if not isinstance(value, str):
        return value
    word = value.lower()
    return word if word in STRATEGY_WORDS.values() else STRATEGY_WORDS.get(word, value)


def length(value: Any) -> str:
    """Check a length of time. It stays text, since only the series' calendar can convert it to units of t."""
    from bridgemin.series.lengths import Length

    return Length.read(value).text


def counted_length(value: Any) -> str:
    """As `length`, but "1 hour" in place of "hour"."""
    text = length(value)
    return f"1 {text}" if text.isalpha() else text


def _cycle(value: Any) -> str:
    if isinstance(value, str) and value.lower() in (NO_CYCLE, "tide"):
        return TIDE if value.lower() == "tide" else NO_CYCLE
    return length(value)


def cycles(given: Any) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(several(_cycle)(given)))
    if len(names) > 2 or (len(names) > 1 and NO_CYCLE in names):
        raise ValueError(f"must name one cycle or two, or else be {NO_CYCLE}, not {quoted(names)}")
    return names


def error_size(value: Any) -> float | str:
    """Check the size of a reading's error: an sd, which becomes a number, or a percentage, which stays text."""
    size = number("a positive number, or a percentage such as 5%", lambda read: read >= 0)
    if isinstance(value, str) and value.endswith("%"):
        percent = size(value.removesuffix("%"))
        return f"{percent:.15g}%" if percent else 0.0
    return size(value)


def error_size_or_auto(value: Any) -> float | str:
    try:
        return AUTO_NOISE if isinstance(value, str) and value == AUTO_NOISE else error_size(value)
    except ValueError:
        demand = f"must be {AUTO_NOISE}, a positive number or a percentage such as 5%"
        raise ValueError(f"{demand}, not {quoted(value)}") from None


def sds_of_noise(noise: float | str, values: Any) -> Any:
    """The sd of the error of each value in an array, for a `noise` as `error_size` returns it."""
    return abs(values) * float(noise.removesuffix("%")) / 100 if isinstance(noise, str) else 0 * values + noise


def repeats_for(noise: Any) -> Repeats | None:
    """The default for `repeats`: noisy readings at the same time are averaged. A noise of 0 counts as no noise."""
    has_noise = noise is not None and checked("noise", error_size_or_auto, noise) != 0
    return "mean" if has_noise else None


def hours(given: Any) -> tuple[float, ...]:
    """Convert times of day, written as 7, 13.5 or 13:30, to sorted, distinct hours."""
    words = [word for listed in several(str)(given) for word in listed.split(",")]
    parts = [word.partition(":") for word in words]
    hour, minute = number("hours from 0 to 24", lambda read: 0 <= read <= 24), number("hours and minutes")
    return tuple(sorted({(hour(whole) + minute(minutes or 0) / 60) % 24 for whole, _, minutes in parts}))


def hours_of_the_day(given: Any) -> str:
    """Check a range from one time of day to another, and return it in the standard form 22:00-06:00."""
    found = re.fullmatch(r"(\d\d?)(?::([0-5]\d))?\s*[-\u2013]\s*(\d\d?)(?::([0-5]\d))?", str(given).strip())
    minutes = [60 * int(found[part]) + int(found[part + 1] or 0) for part in (1, 3)] if found else []
    if not minutes or max(minutes) > 24 * 60:
        raise ValueError(f"must run from one time of day to another, as in 22:00-06:00, not {quoted(given)}")
    return "-".join(f"{minute // 60 % 24:02}:{minute % 60:02}" for minute in minutes)


def ranges(given: Any) -> tuple[tuple[float, float], ...]:
    """Check a list of pairs (low, high). A single pair counts as a list of one."""
    pairs = several(lambda one: one)(given)
    if pairs and all(len(several(str)(one)) == 1 for one in pairs):
        pairs = (pairs,)
    found = []
    for pair in map(several(number()), pairs):
        if len(pair) != 2 or pair[0] >= pair[1]:
            raise ValueError(f"must be a low value and then a higher one, not {quoted(pair)}")
        found.append((pair[0], pair[1]))
    return tuple(found)


def two_columns(value: Any) -> tuple[str, ...]:
    if len(names := several(str)(value)) != 2:
        raise ValueError(f"must be a pair, the time and the value, not {quoted(value)}")
    return names


def time_format(value: str) -> str:
    names = [UNIX, *UNIX_UNITS, *SERIAL_ORIGINS, NUMBER]
    if value not in names and "%" not in str(value):
        raise ValueError(f"must be a format such as %Y%m%d%H, or one of {', '.join(names)}, not {quoted(value)}")
    return value


def separator(value: Any) -> str:
    character = SEPARATOR_NAMES.get(str(value).lower(), str(value).replace("\\t", "\t"))
    if len(character) != 1 or character in '"\r\n\0' or character.isdigit():
        raise ValueError(f"must be one character, or tab or space, not {quoted(value)}")
    return character


def header_line(value: Any) -> int | str:
    if str(value).lower() == NO_HEADER:
        return NO_HEADER
    try:
        return whole(1)(value)
    except ValueError:
        raise ValueError(f"must be the number of a line, from 1, or {NO_HEADER}, not {quoted(value)}") from None


def encoding_name(value: Any) -> str:
    try:
        "".encode(str(value))
    except (LookupError, ValueError):
        raise ValueError(f"must be an encoding such as utf-8, cp1252 or shift_jis, not {quoted(value)}") from None
    return str(value)


def zone_name(value: Any) -> str:
    # This import is late because it loads NumPy, which --help does not need.
    from bridgemin.series.zones import find_zone

    find_zone(str(value))
    return str(value)


def condition(value: Any) -> str:
    if "=" not in str(value)[1:]:
        raise ValueError(f"must be COLUMN=VALUE, not {quoted(value)}")
    return str(value)


def conditions(given: Any) -> tuple[str, ...]:
    if isinstance(given, Mapping):
        given = [f"{column}={value}" for column, values in given.items() for value in several(str)(values)]
    return several(condition)(given)


def _substitution(value: Any) -> str:
    word, _, stated = str(value).rpartition("=")
    with suppress(ValueError):
        if value in (AT_LIMIT, HALF_LIMIT) or (word.strip() and isfinite(float(stated))):
            return str(value)
    raise ValueError(f"must be {AT_LIMIT}, {HALF_LIMIT} or WORD=V, as in Low=39, not {quoted(value)}")


def substitutions(given: Any) -> tuple[str, ...]:
    """Check what censored readings are to be taken as."""
    rules = several(_substitution)(given)
    if {AT_LIMIT, HALF_LIMIT} <= set(rules):
        raise ValueError(f"must be either {AT_LIMIT} or {HALF_LIMIT}, not both")
    return rules
