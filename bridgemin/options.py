"""The options for reading a file, fitting a model and asking it a question, each with its help and its check.

The command line makes its flags from these fields. The config keys and the arguments of `read_points` are made from
those of `Dialect`. The other Python functions list their own arguments, and a test checks them against these fields.
"""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields
from datetime import tzinfo
from math import inf
from typing import Any, NamedTuple, Self, get_args

from bridgemin.errors import bad_value, nearest_hint, quoted, refusal
from bridgemin.names import (
    DEFAULT_MODEL,
    GIVEN,
    LEARNED,
    MODELS,
    NO_EXAMPLE,
    Closed,
    Dated,
    DateOrder,
    Decimal,
    Repeats,
)
from bridgemin.option_values import (
    checked,
    conditions,
    counted_length,
    cycles,
    encoding_name,
    error_size,
    header_line,
    hours_of_the_day,
    length,
    model_name,
    number,
    probability,
    ranges,
    repeats_for,
    separator,
    several,
    substitutions,
    time_format,
    two_columns,
    variance,
    whole,
    zone_name,
)
from bridgemin.remarks import DEMAND, Place, Setting


class Option(NamedTuple):
    """An option's help and check. `metavar` has a word for each value that the flag takes, so a switch has none."""

    help: str
    metavar: str
    check: Callable[[Any], Any]
    choices: tuple[str, ...] = ()
    repeatable: bool = False


def option(help: str, metavar: str, check: Callable[[Any], Any] = str, default: Any = None) -> Any:
    """A dataclass field that declares an option. An option whose default is () may be repeated."""
    return field(default=default, metadata={"option": Option(help, metavar, check, repeatable=default == ())})


def switch(help: str) -> Any:
    return option(help, "", bool, default=False)


def choice(help: str, names: Any) -> Any:
    """A field for an option that takes one of the values of the Literal type `names`."""
    choices = get_args(names)

    def check(value: Any) -> Any:
        if value not in choices:
            raise ValueError(f"must be {' or '.join(map(repr, choices))}, not {quoted(value)}")
        return value

    return field(default=None, metadata={"option": Option(help, "|".join(choices), check, choices)})


@dataclass(frozen=True)
class Options:
    """The base class for a group of options that belong together."""

    @classmethod
    def declared(cls) -> dict[str, Option]:
        return {own.name: own.metadata["option"] for own in fields(cls)}

    @classmethod
    def among(cls, given: Mapping[str, Any]) -> Self:
        """Pick this group's options from the arguments of a command or function, and check those that are not None."""
        checks = {name: own.check for name, own in cls.declared().items() if given.get(name) is not None}
        return cls(**{name: checked(name, check, given[name]) for name, check in checks.items()})


@dataclass(frozen=True)
class Dialect(Options):
    """The options for reading a data file, which state what cannot be told from the file itself."""

    columns: tuple[str, str] | None = option(
        "The time and the value column, by name or by number from 1. Date+Time joins two.", "TIME VALUE", two_columns
    )
    value: str | None = option("The value column alone; the time is still found.", "COLUMN")
    step: str | None = option("The file has no time column, and its rows are this far apart, as 5min.", "S", length)
    separator: str | None = option("The character between fields, or tab or space.", "C", separator)
    header: int | str | None = option("The line that names the columns, from 1, or none.", "LINE|none", header_line)
    encoding: str | None = option("The text's encoding, such as shift_jis.", "NAME", encoding_name)
    decimal: Decimal | None = choice("The decimal mark, where it is ambiguous.", Decimal)
    date_order: DateOrder | None = choice("The order of day, month and year, where it is ambiguous.", DateOrder)
    missing: tuple[str, ...] = option(
        "A number or word that stands for no value. none says that a suspected code is real.", "V", several(str), ()
    )
    time_format: str | None = option(
        "How times are written: a strptime format, unix, excel or number.", "F", time_format
    )
    timezone: str | None = option("The zone of times without an offset, such as Europe/Berlin.", "ZONE", zone_name)
    where: tuple[str, ...] = option("Keep only these rows, as in station=A.", "COLUMN=VALUE", conditions, ())
    sheet: str | None = option("The sheet of a workbook, the file of an archive or the list in JSON.", "NAME")
    repeats: Repeats | None = choice("What to keep of one time's several values.", Repeats)
    across: bool = switch("The times run across the columns, as hours beside a column of dates do.")
    censored: tuple[str, ...] = option(
        "Take a reading such as <0.5 as its limit or half of it, or one such as Low as V.",
        "limit|half|WORD=V",
        substitutions,
        (),
    )

    def __post_init__(self) -> None:
        if self.columns and self.value is not None:
            raise bad_value(("this names the value too, so leave out ", Setting("value")), "columns")
        for name in ("columns", "value", "step"):
            if self.across and getattr(self, name) is not None:
                raise bad_value(
                    ("this says where the times and the values are, so leave out ", Setting(name)), "across"
                )
        for name in ("columns", "time_format", "timezone"):
            if self.step and getattr(self, name):
                raise bad_value(("this says that there is no time column, so leave out ", Setting(name)), "step")

    @classmethod
    def among(cls, given: Mapping[str, Any]) -> Self:
        return super().among({**given, "repeats": given.get("repeats") or repeats_for(given.get("noise"))})

    @property
    def settings(self) -> list[Setting]:
        """The options that are set, in the form in which a user would give them."""
        values = asdict(self) | {
            "missing": list(self.missing),
            "where": list(self.where),
            "censored": list(self.censored),
        }
        if self.separator is not None and self.separator.isspace():
            values["separator"] = "tab" if self.separator == "\t" else "space"
        return [Setting(name, value) for name, value in values.items() if value]

    @property
    def named_columns(self) -> tuple[str, ...]:
        """The columns that the user named: the time and the value, the value alone, or none."""
        return self.columns or (() if self.value is None else (self.value,))

    @property
    def zone(self) -> tzinfo | None:
        # This import is late because it loads NumPy, which --help does not need.
        from bridgemin.series.zones import find_zone

        return None if self.timezone is None else find_zone(self.timezone)


DIALECT_KEYS = tuple(Dialect.declared())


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
    cycle: tuple[str, ...] = option(
        "A cycle that it has, such as week or tide. By default cycles are looked for.", "LENGTH|none", cycles, ()
    )
    closed: Closed | None = choice("The series stands still then, as a market does.", Closed)
    dated: Dated | None = choice("Whether a bare date stands for the start of its day, or for its close.", Dated)
    # A guide or an example is held as the user gave it until it has been read, and as `Points` after that.
    guide: Any = option("A denser record of a related series, such as the nearest station.", "FILE", lambda one: one)
    like: Any = option("A dense example of the same series from another time.", "FILE|none", lambda one: one)
    averaged: Dated | None = choice("Each value is the mean over the period that starts, or ends, at its time.", Dated)

    def __post_init__(self) -> None:
        has_example = self.like is not None and not (isinstance(self.like, str) and self.like == NO_EXAMPLE)
        if has_example and self.guide is not None:
            raise bad_value(("a guide and an example cannot be used together, so leave out ", Setting("guide")), "like")
        if self.model not in (None, GIVEN) and self.sigma2 not in (None, self.model):
            raise bad_value(("this is a model too, so leave out ", Setting("model")), "sigma2")
        only_learned = {"noise": self.noise, "cycle": self.cycle, "like": has_example}
        for name, is_given in only_learned.items():
            if is_given and self.name != LEARNED:
                raise bad_value(("only ", Setting("model", LEARNED), " can allow for this"), name)
        if self.averaged and (self.noise or self.dated == "end"):
            other = Setting("noise" if self.noise else "dated")
            raise bad_value(("this takes each value as the exact mean of its period, so leave out ", other), "averaged")
        if self.bounds[0] >= self.bounds[1]:
            raise refusal(DEMAND, ("must be below ", Setting("ceiling")), Place(key=("floor",)))

    @property
    def name(self) -> str:
        """The name of the model, whether it was chosen by `model`, by `sigma2` or by default."""
        if isinstance(self.sigma2, str):
            return self.sigma2
        return self.model or (DEFAULT_MODEL if self.sigma2 is None else GIVEN)

    @property
    def bounds(self) -> tuple[float, float]:
        return -inf if self.floor is None else self.floor, inf if self.ceiling is None else self.ceiling

    def rules_out(self, level: float, maximum: bool) -> bool:
        """Whether a bound, or the logarithm, keeps the series from going below a level, or for a `maximum` above it."""
        floor, ceiling = self.bounds
        if maximum:
            return level >= ceiling
        return level <= floor or (self.log and level <= 0)


@dataclass(frozen=True)
class Question(Options):
    """What to ask of a model. Times stay as they were given, since only the series' calendar can interpret them."""

    maximum: bool = switch("Ask about the maximum.")
    level: tuple[float, ...] = option("Whether it passed Y, for how long, and when first.", "Y", several(number()), ())
    since: Any = option("Start at this time.  [default: the first reading]", "T", lambda time: time)
    until: Any = option("End at this time.  [default: the last reading]", "T", lambda time: time)
    confidence: float = option("The probability of every interval.", "C", probability, 0.95)
    seed: int = option("The seed of the random draws.", "N", whole(0, 2**53), 1)
    between: tuple[tuple[float, float], ...] = option(
        "How long it was in this range, and whether it never left it.", "LO HI", ranges, ()
    )
    hours: str | None = option("Only these hours of each day, as in 22:00-06:00.", "HH:MM-HH:MM", hours_of_the_day)
    mean: bool = switch("Also give the mean over time, and the total.")
    weighted: bool = switch("Weight the mean by the guide, as by flow; the total is then a load.")
    running: str | None = option("Ask about the mean over the last LENGTH, as in 7d or 8h.", "LENGTH", length)
    lasting: str | None = option("Count the spells past each level that last this long.", "LENGTH", counted_length)
    area: bool = switch("Also give the area past each level, such as degree-days.")

    def __post_init__(self) -> None:
        if self.lasting and not self.level:
            raise bad_value(("a spell is a time past a level, so give ", Setting("level"), " too"), "lasting")
        if self.area and not self.level:
            raise bad_value(("the area is that past a level, so give ", Setting("level"), " too"), "area")

    @property
    def shares(self) -> list[float]:
        """The probabilities of three quantiles: the low end of an interval, the median and the high end."""
        return [(1 - self.confidence) / 2, 0.5, (1 + self.confidence) / 2]

    @property
    def levels_and_ends(self) -> list[float]:
        """Each level, and both ends of each range."""
        return [*self.level, *(end for ends in self.between for end in ends)]

    @property
    def extreme_name(self) -> str:
        return "maximum" if self.maximum else "minimum"

    @property
    def side(self) -> str:
        """The word for the side of a level on which the series lies once it has passed that level."""
        return "above" if self.maximum else "below"


def only_these(given: Mapping[str, Any], *allowed: str) -> Mapping[str, Any]:
    """Return a function's **keywords unchanged, or raise TypeError if one of them is not `allowed`."""
    for name in given.keys() - set(allowed):
        raise TypeError(f"there is no argument {name!r}; {nearest_hint(name, allowed)}")
    return given
