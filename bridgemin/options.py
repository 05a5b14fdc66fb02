"""The options for reading a file, fitting a model and asking it a question. Each is declared here, once.

The command line makes its flags from these fields. Config keys and Python's arguments have the same names, which a
test holds them to, and their values go through the same checks.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from datetime import tzinfo
from math import inf, isfinite, nan
from typing import Any, Literal, NamedTuple, Self, TypeVar, get_args

from bridgemin.analysis.models import DEFAULT_MODEL, FITTED_VARIANCES, GIVEN, LEARNED, MODELS
from bridgemin.errors import bad_value, quoted, refusal
from bridgemin.remarks import DEMAND, Place, Setting

T = TypeVar("T")
Decimal = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Repeats = Literal["mean", "first", "last", "lowest", "highest"]
UNIX = "unix"
# Unix time in a stated unit, and the digits that this has beyond those of seconds.
UNIX_UNITS = {"unix-s": 0, "unix-ms": 3, "unix-us": 6, "unix-ns": 9}
# A spreadsheet's count of days, and the date from which it counts.
SERIAL = "excel"
SERIAL_ORIGINS = {SERIAL: "1899-12-30", "excel-1904": "1904-01-01"}
NO_HEADER = "none"
# For those that a shell makes hard to type.
SEPARATOR_NAMES = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";"}
# As a time format, this says that times which look like packed dates are plain numbers.
NUMBER = "number"
COMPARED_BY_DEFAULT = ("local", "auto", LEARNED)
MOST_JOBS = 1024
NO_CYCLE = "none"
# The period of the moon's main tide.
TIDE = "12.4206 hours"


# A check takes a value as a shell, a config or Python gives it, and returns it in the one form that the code uses.
# Otherwise it raises a ValueError that goes on from the name of the option.
def checked(name: str, check: Callable[[Any], T], value: Any) -> T:
    try:
        return check(value)
    except ValueError as error:
        raise refusal(DEMAND, str(error), Place(key=(name,))) from None


def number(demand: str = "a finite number", holds: Callable[[float], bool] = isfinite) -> Callable[[Any], float]:
    def check(value: Any) -> float:
        read = nan
        with suppress(TypeError, ValueError, OverflowError):
            read = float(value)
        if not (isfinite(read) and holds(read)):
            raise ValueError(f"must be {demand}, not {quoted(value)}")
        return read

    return check


positive = number("a positive number", lambda value: value > 0)
probability = number("between 0 and 1", lambda value: 0 < value < 1)


def whole(least: int, most: float = inf) -> Callable[[Any], int]:
    """A count may be written 1e4 or 10_000."""

    def check(value: Any) -> int:
        count = int(number("a whole number", lambda read: read.is_integer() and not isinstance(value, bool))(value))
        if not least <= count <= most:
            raise ValueError(f"must be at least {least}" if count < least else f"must be at most {most:,}")
        return count

    return check


def several(check: Callable[[Any], T]) -> Callable[[Any], tuple[T, ...]]:
    """A single value may stand for a list."""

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


def length(value: Any) -> str:
    """A length of time stays text, since only the points can say what a day is."""
    from bridgemin.series.periods import Length

    return Length.read(value).text


def cycle_length(value: Any) -> str:
    if isinstance(value, str) and value.lower() in (NO_CYCLE, "tide"):
        return TIDE if value.lower() == "tide" else NO_CYCLE
    return length(value)


def error_size(value: Any) -> float | str:
    """A percentage stays text."""
    size = number("a positive number, or a percentage such as 5%", lambda read: read >= 0)
    if isinstance(value, str) and value.endswith("%"):
        percent = size(value.removesuffix("%"))
        return f"{percent:.15g}%" if percent else 0.0
    return size(value)


def repeats_for(noise: Any) -> Repeats | None:
    """Readings with errors may differ at one time, and then count as their mean."""
    return "mean" if noise else None


def hours(given: Any) -> tuple[float, ...]:
    """Times of day, as 7, 13.5 or 13:30."""
    words = [word for listed in several(str)(given) for word in listed.split(",")]
    parts = [word.partition(":") for word in words]
    hour, minute = number("hours from 0 to 24", lambda read: 0 <= read <= 24), number("hours and minutes")
    return tuple(sorted({(hour(whole) + minute(minutes or 0) / 60) % 24 for whole, _, minutes in parts}))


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
    _ = Dialect(timezone=str(value)).zone
    return str(value)


def condition(value: Any) -> str:
    if "=" not in str(value)[1:]:
        raise ValueError(f"must be COLUMN=VALUE, not {quoted(value)}")
    return str(value)


def conditions(given: Any) -> tuple[str, ...]:
    if isinstance(given, Mapping):
        given = [f"{column}={value}" for column, values in given.items() for value in several(str)(values)]
    return several(condition)(given)


class Option(NamedTuple):
    """`metavar` has a word for each value that the flag takes, and so none for a switch."""

    help: str
    metavar: str
    check: Callable[[Any], Any]
    choices: tuple[str, ...] = ()


def option(help: str, metavar: str, check: Callable[[Any], Any] = str, default: Any = None) -> Any:
    """An option whose default is () may be repeated."""
    return field(default=default, metadata={"option": Option(help, metavar, check)})


def switch(help: str) -> Any:
    return option(help, "", bool, default=False)


def choice(help: str, names: Any) -> Any:
    """`names` is a Literal type."""
    choices = get_args(names)

    def check(value: Any) -> Any:
        if value not in choices:
            raise ValueError(f"must be {' or '.join(map(repr, choices))}, not {quoted(value)}")
        return value

    return field(default=None, metadata={"option": Option(help, "|".join(choices), check, choices)})


@dataclass(frozen=True)
class Options:
    """Some options that belong together."""

    @classmethod
    def among(cls, given: Mapping[str, Any]) -> Self:
        """Pick this group's options out of a command's or a function's arguments, and check them. None is not given."""
        checks = {own.name: own.metadata["option"].check for own in fields(cls) if given.get(own.name) is not None}
        return cls(**{name: checked(name, check, given[name]) for name, check in checks.items()})


@dataclass(frozen=True)
class Dialect(Options):
    """What a user can say about a file that the file cannot say itself."""

    columns: tuple[str, str] | None = option(
        "By name or by number from 1; Date+Time joins two.", "TIME VALUE", two_columns
    )
    value: str | None = option("The value column alone; the time is still found.", "COLUMN")
    step: str | None = option("There is no time column, and the rows are S apart.", "S", length)
    separator: str | None = option("The character between fields, or tab or space.", "C", separator)
    header: int | str | None = option("The line that names the columns.", "LINE|none", header_line)
    encoding: str | None = option("The text's encoding, such as shift_jis.", "NAME", encoding_name)
    decimal: Decimal | None = choice("The file's decimal mark, if ambiguous.", Decimal)
    date_order: DateOrder | None = choice("Its order of dates, if ambiguous.", DateOrder)
    missing: tuple[str, ...] = option("A code or word for no value, or none.", "V", several(str), ())
    time_format: str | None = option(
        "How times are written: a strptime format, unix, excel or number.", "F", time_format
    )
    timezone: str | None = option("The zone of times without an offset, such as Europe/Berlin.", "ZONE", zone_name)
    where: tuple[str, ...] = option("Keep only these rows.", "COLUMN=VALUE", conditions, ())
    sheet: str | None = option("The sheet of a workbook, file of an archive or list in JSON.", "NAME")
    repeats: Repeats | None = choice("What to keep of one time's several values.", Repeats)

    def __post_init__(self) -> None:
        if self.columns and self.value is not None:
            raise bad_value(("this names the value too, so leave out ", Setting("value")), "columns")
        for name in ("columns", "time_format", "timezone"):
            if self.step and getattr(self, name):
                raise bad_value(("this says that there is no time column, so leave out ", Setting(name)), "step")

    @classmethod
    def among(cls, given: Mapping[str, Any]) -> Self:
        return super().among({**given, "repeats": given.get("repeats") or repeats_for(given.get("noise"))})

    @property
    def settings(self) -> list[Setting]:
        """The options that are set, as one would give them."""
        values = asdict(self) | {"missing": list(self.missing), "where": list(self.where)}
        if self.separator is not None and self.separator.isspace():
            values["separator"] = "tab" if self.separator == "\t" else "space"
        return [Setting(name, value) for name, value in values.items() if value]

    @property
    def named_columns(self) -> tuple[str, ...]:
        """What the user calls the time and the value, or the value alone."""
        return self.columns or (() if self.value is None else (self.value,))

    @property
    def zone(self) -> tzinfo | None:
        # This brings NumPy, which --help does without.
        from bridgemin.series.zones import find_zone

        return None if self.timezone is None else find_zone(self.timezone)


DIALECT_KEYS = tuple(own.name for own in fields(Dialect))


@dataclass(frozen=True)
class ModelOptions(Options):
    """How to model a series."""

    sigma2: float | str | None = option(
        "A variance per unit of t (per day for dates), or a model that fits one.", "S|local|auto", variance
    )
    log: bool = switch("Model the logarithm of the values, as suits prices.")
    model: str | None = option(f"What kind of series it is.  [default: {DEFAULT_MODEL}]", "|".join(MODELS), model_name)
    floor: float | None = option("The series cannot go below V.", "V", number())
    ceiling: float | None = option("The series cannot go above V.", "V", number())
    noise: float | str | None = option("The error of a reading: its sd, or a percentage.", "SD|P%", error_size)
    cycle: str | None = option(
        "Its cycle, such as week or tide.  [default: a day or a year, if found]", "LENGTH|none", cycle_length
    )

    def __post_init__(self) -> None:
        if self.model not in (None, GIVEN) and self.sigma2 not in (None, self.model):
            raise bad_value(("this is a model too, so leave out ", Setting("model")), "sigma2")
        for name in ("noise", "cycle"):
            if getattr(self, name) and self.name != LEARNED:
                raise bad_value(("only ", Setting("model", LEARNED), " can allow for this"), name)
        if self.bounds[0] >= self.bounds[1]:
            raise refusal(DEMAND, ("must be below ", Setting("ceiling")), Place(key=("floor",)))

    @property
    def name(self) -> str:
        """That of the model, however it was named."""
        if isinstance(self.sigma2, str):
            return self.sigma2
        return self.model or (DEFAULT_MODEL if self.sigma2 is None else GIVEN)

    @property
    def bounds(self) -> tuple[float, float]:
        return -inf if self.floor is None else self.floor, inf if self.ceiling is None else self.ceiling


@dataclass(frozen=True)
class Question(Options):
    """What to ask of a model. Times stay as they were given, since only the points can say how to read them."""

    maximum: bool = switch("Ask about the maximum.")
    level: tuple[float, ...] = option("Whether it passed Y, for how long, and when first.", "Y", several(number()), ())
    since: Any = option("Start at this time.  [default: the first reading]", "T", lambda time: time)
    until: Any = option("End at this time.  [default: the last reading]", "T", lambda time: time)
    confidence: float = option("The probability of every interval.", "C", probability, 0.95)
    seed: int = option("Seed of whatever is drawn.", "N", whole(0, 2**53), 1)

    @property
    def shares(self) -> list[float]:
        """The quantiles that are the low end of an interval, its median and its high end."""
        return [(1 - self.confidence) / 2, 0.5, (1 + self.confidence) / 2]

    @property
    def extreme_name(self) -> str:
        return "maximum" if self.maximum else "minimum"

    @property
    def side(self) -> str:
        """Where a series is once it has passed a level."""
        return "above" if self.maximum else "below"


@dataclass(frozen=True)
class Schedule(Options):
    """Which rows of a dense record a backtest keeps."""

    every: int | None = option("Keep one row in K.  [default: suits the file]", "K", whole(2))
    readings: int | None = option("Rows kept in a window.  [default: likewise]", "N", whole(2))
    at: tuple[float, ...] = option("Keep the rows at these hours of the day, as in 7,13,19.", "HOURS", hours, ())
    random: bool = switch("Keep rows at random, K apart on average.")
    outage: int | None = option("Lose N readings in the middle of each window.", "N", whole(1))

    def __post_init__(self) -> None:
        if self.at and (self.every or self.random):
            other = Setting("every" if self.every else "random")
            raise bad_value(("this says which rows to keep, so leave out ", other), "at")


def models_among(given: Mapping[str, Any]) -> list[ModelOptions]:
    """For a backtest, whose `model` and `sigma2` may each name several."""
    named = {
        key: checked(key, several(lambda one: one), given[key]) for key in ("model", "sigma2") if given[key] is not None
    }
    if not named:
        named = {"model": COMPARED_BY_DEFAULT}
    alone = {**given, "model": None, "sigma2": None}
    # What only `learned` takes does not keep the other models from standing beside it.
    others = alone | {"noise": None, "cycle": None} if LEARNED in named.get("model", ()) else alone
    models = [
        ModelOptions.among((alone if value == LEARNED else others) | {key: value})
        for key, values in named.items()
        for value in values
    ]
    if not models:
        raise refusal(DEMAND, "must name at least one model", Place(key=(next(iter(named)),)))
    return models
