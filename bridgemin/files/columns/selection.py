"""What to take from a file: its columns of time, value, bars, zones and labels."""

import re
from dataclasses import dataclass, replace

from bridgemin.errors import Refusal, quoted
from bridgemin.files.checks.labels import belongs_to_another, may_mark, may_split
from bridgemin.files.columns.advice import other_layout
from bridgemin.files.columns.bars import Bars, find_bars
from bridgemin.files.columns.choice import Choice, choose, choose_named, choose_time, choose_value
from bridgemin.files.columns.column import Column, columns_listed, find_column, unclear
from bridgemin.files.columns.names import key_of, names_a_zone, names_an_axis
from bridgemin.files.source.text import FALLBACK, Text
from bridgemin.files.table.across import Across, find_across, seems_across
from bridgemin.files.table.layout import Layout
from bridgemin.files.table.uneven import short_header, tell_of_a_short_header
from bridgemin.logbook import Logbook
from bridgemin.options import Dialect
from bridgemin.remarks import Remark, Setting
from bridgemin.series.zones import MEANINGS

# The most distinct unsigned numbers in a column of offsets from UTC. More are readings, whatever the name.
MOST_OFFSETS = 3
# Abbreviations of zones that may as well be weather, a direction or an estimate, unless the column's name says.
_ALSO_WORDS = {"wet", "west", "est", "cat", "eat", "art", "z"}


@dataclass(frozen=True)
class Selection:
    layout: Layout
    dialect: Dialect
    # The columns that are joined into the time. There are none if the rows are a step apart.
    time: tuple[Column, ...]
    value: Column
    bars: Bars | None
    zone: Column | None
    # For each column that `where` names, the labels to keep.
    conditions: dict[Column, list[str]]
    by: Column | None
    # Other columns that may turn out to split the rows into series.
    watched: list[Column]
    # The `watched` columns, and others that may mark a few rows as being of another kind.
    marking: list[Column]
    # Whether the time column was chosen only by its position.
    time_is_a_guess: bool
    # Set if the times run across the columns. `time` and `value` are then columns of the unfolded table.
    across: Across | None = None

    @property
    def names(self) -> tuple[str, str]:
        return "+".join(column.name for column in self.time if column.name) or "t", self.value.name or "x"

    @property
    def chosen(self) -> tuple[Column, ...]:
        return (*self.time, self.value)

    def without_labels(self, explained: list[Column]) -> "Selection":
        watched, marking = ([one for one in own if one not in explained] for own in (self.watched, self.marking))
        return replace(self, watched=watched, marking=marking)

    @property
    def label_columns(self) -> list[Column]:
        return list(dict.fromkeys([*self.conditions, *filter(None, [self.by, self.zone]), *self.marking]))


def select_columns(
    text: Text, layout: Layout, dialect: Dialect, by: str | None, bars: bool, logbook: Logbook, beside: str | None
) -> Selection:
    """Choose the columns, and note each guess. `beside` names a guide's column, which is set aside."""
    garbled = _encoding_note(text, layout, dialect)
    try:
        selection = _select(layout, dialect, by, bars, text.stated.time_is_first, beside)
    except Refusal as error:
        remark = error.remark
        if not dialect.across and seems_across(layout):
            named = [name for name in ("columns", "value", "step") if getattr(dialect, name) is not None]
            remedy = (
                "give ",
                Setting("across", True),
                *(part for name in named for part in (" without ", Setting(name))),
            )
            cause = (
                "the times seem to run across the columns, and read as a plain table, ",
                Remark(remark.kind, remark.cause),
            )
            raise logbook.refusal("times across", cause, layout.top_line, remedy) from None
        for reason in filter(None, [short_header(layout), other_layout(layout.columns, layout.separator)]):
            remark = replace(remark, cause=(Remark(remark.kind, remark.cause), " (", Remark(remark.kind, reason), ")"))
        if garbled:
            remark = Remark(remark.kind, remark.cause, (Remark(remark.kind, remark.remedy), ". Also, ", garbled))
        raise Refusal(remark.at(logbook.at(layout.top_line))) from None
    if garbled and not "".join(selection.names).isascii():
        logbook.notes.append(garbled.at(logbook.origin))
    tell_of_a_short_header(layout, selection.chosen, dialect.named_columns, logbook)
    _tell_of_the_choice(selection, logbook)
    return selection


def _encoding_note(text: Text, layout: Layout, dialect: Dialect) -> Remark | None:
    if dialect.encoding or text.saved_as != FALLBACK or all(column.name.isascii() for column in layout.columns):
        return None
    remedy = ("if its names look wrong, give its ", Setting("encoding"))
    return Remark("guessed encoding", f"the file is not UTF-8, and is read as {FALLBACK}", remedy)


def _select(
    layout: Layout, dialect: Dialect, by_name: str | None, take_bars: bool, first_is_time: bool, beside: str | None
) -> Selection:
    conditions: dict[Column, list[str]] = {}
    for name, _, label in (condition.partition("=") for condition in dialect.where):
        conditions.setdefault(find_column(name.strip(), layout.columns), []).append(label.strip())
    by = None if by_name is None else find_column(by_name, layout.columns)
    guide = None if beside is None else find_column(beside, layout.columns)
    set_aside = [*conditions, *filter(None, [by, guide])]

    # Fields that only a few rows have can be named, but take no part in a guess.
    columns = layout.columns[: layout.width]
    zones = [column for column in columns if column.sample and _holds_zones(column)]
    across = None
    if dialect.across:
        across = find_across(columns)
        if across is None:
            cause = (Setting("across", True), f" needs a header whose names are times, not {columns_listed(columns)}")
            raise unclear(cause, ("say which line has them with ", Setting("header")))
        columns = [column for column in columns if column not in across.times and column is not across.start]
        unfolded_time, value = across.columns(layout)
        time: tuple[Column, ...] = (unfolded_time,)
    else:
        time, value = _choose(layout, dialect, [*set_aside, *zones], take_bars, first_is_time)
    if by in (*time, value):
        raise unclear((Setting("by"), " names the time or the value"), "it needs a column of labels")
    bars = find_bars(columns) if take_bars else None
    if bars and bars.close is not value:
        bars = None
    zone = zone_of(time, [column for column in zones if column is not value])
    others = [column for column in columns if column not in (*time, value, zone, *set_aside)]
    others = [column for column in others if not belongs_to_another(column, value, columns)]
    # Columns with a name such as station come first, since they give the clearest message.
    watched = sorted(filter(may_split, others), key=lambda column: not column.identifies_a_series)
    marking = watched + [column for column in others if column not in watched and may_mark(column)]
    is_clear = dialect.columns or first_is_time or len(time) != 1 or time[0].holds_times or names_an_axis(time[0].name)
    return Selection(layout, dialect, time, value, bars, zone, conditions, by, watched, marking, not is_clear, across)


def _choose(layout: Layout, dialect: Dialect, set_aside: list[Column], take_bars: bool, first_is_time: bool) -> Choice:
    if dialect.columns:
        return choose_named(layout.columns, dialect.columns)
    columns = layout.columns[: layout.width]
    value = None if dialect.value is None else find_column(dialect.value, layout.columns)
    if dialect.step:
        return Choice((), value or choose_value(columns, set_aside))
    if value:
        return choose_time(columns, value, set_aside, first_is_time)
    return choose(columns, set_aside, take_bars, first_is_time)


def _tell_of_times_across(across: Across, layout: Layout, logbook: Logbook) -> None:
    line = layout.top_line
    (first, start), *_, (last, _) = across.times.items()
    logbook.note("across", f"the columns {first.shown} to {last.shown} are read as the times from {start} on", line)
    if across.start and (moved := [column for column, shift in zip(across.times, across.shifts, strict=True) if shift]):
        unit = "day" if across.start.holds_times else "year"
        side = "after" if across.shifts[-1] else "before"
        cause = f"the columns run into a new {unit}, so the {unit} {side} the one under {across.start.shown} is assumed"
        logbook.note("rolled over", f"{cause} for {', '.join(column.shown for column in moved)}", line)
    later = [column for column in layout.columns[first.position :] if column is not across.start]
    if left_out := [column for column in later if column not in across.times and len(column.numbers)]:
        cause = f"the numbers under {columns_listed(left_out)} are left out, since that names no time"
        logbook.warn("no time across", cause, line)


def _tell_of_the_choice(selection: Selection, logbook: Logbook) -> None:
    """Add a note for each choice of columns that was a guess."""
    line, dialect = selection.layout.top_line, selection.dialect
    time_name, value_name = selection.names
    if len(selection.time) > 1 and not (dialect.columns and "+" in dialect.columns[0]):
        parts = " and ".join(column.shown for column in selection.time)
        logbook.note("joined time", f"the columns {parts} are joined into the time", line)
    if selection.across:
        _tell_of_times_across(selection.across, selection.layout, logbook)
    if dialect.columns or dialect.step or dialect.across:
        return
    if dialect.value is not None:
        has_rival = sum(column.holds_times for column in selection.layout.columns) > 1
        if len(selection.time) == 1 and (selection.time_is_a_guess or selection.time[0].position > 0 or has_rival):
            cause = f"the time is read from column {columns_listed([selection.time[0]])}"
            logbook.note("guessed time", cause, line, (Setting("columns"), " names another"))
        return
    if selection.bars:
        cause = f"of open, high, low and close, {selection.value.shown} is read"
        logbook.note("close of bars", cause, line, (Setting("value"), " names another"))
        return
    numbers = [column.number for column in selection.chosen]
    passed_over = [
        column
        for column in selection.layout.columns[len(numbers) : selection.layout.width]
        if column.sample and column.may_be_read
    ]
    obvious = numbers == list(range(1, len(numbers) + 1)) and not passed_over
    if not obvious and (key_of(time_name), key_of(value_name)) != ("t", "x"):
        logbook.note(
            "guessed columns",
            f"the time is read from column {numbers[0]} and the value from column {numbers[-1]}: "
            f"{quoted(time_name)} and {quoted(value_name)}",
            line,
        )


def _holds_zones(column: Column) -> bool:
    cells = set(column.sample)
    if {cell.lower() for cell in cells} <= {"true", "false", "yes", "no"}:
        return False
    if names_a_zone(column.name):
        return len(cells) <= MOST_OFFSETS or column.holds_words or all(cell[0] in "+-" for cell in cells)
    names = {cell.lower() for cell in cells}
    if not (all(map(str.isupper, cells)) and names <= MEANINGS.keys()) or (column.name and names <= _ALSO_WORDS):
        return False
    # People's initials may spell zones too, but hardly zones within an hour of each other, as summer and winter are.
    hours = [MEANINGS[name][0] for name in names]
    return max(hours) - min(hours) <= 1


def zone_of(time: tuple[Column, ...], zones: list[Column]) -> Column | None:
    """The column of zones nearest to the time. None for dates alone, and for a time whose name says UTC or GMT."""
    zones = [column for column in zones if column not in time]
    if not time or not zones or (len(time) == 1 and time[0].holds_dates_alone):
        return None
    if any(word in ("utc", "gmt") for column in time for word in re.findall("[a-z]+", column.name.lower())):
        return None
    return min(zones, key=lambda column: (abs(column.position - time[-1].position), -column.position))
