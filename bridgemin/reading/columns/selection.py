"""What to take from a file: its columns of time, value, bars and labels."""

from dataclasses import dataclass

from bridgemin.errors import Refusal, quoted
from bridgemin.options import Dialect
from bridgemin.reading.checks.labels import may_split
from bridgemin.reading.columns.bars import Bars, find_bars
from bridgemin.reading.columns.choice import choose, choose_named
from bridgemin.reading.columns.column import Column, find_column, unclear
from bridgemin.reading.columns.names import key_of
from bridgemin.reading.table.layout import Layout
from bridgemin.remarks import Setting
from bridgemin.series.logbook import Logbook


@dataclass(frozen=True)
class Selection:
    layout: Layout
    dialect: Dialect
    time: tuple[Column, ...]
    value: Column
    bars: Bars | None
    # For each column that `where` names, the labels to keep.
    conditions: dict[Column, list[str]]
    by: Column | None
    # Other columns that may turn out to split the rows into series.
    watched: list[Column]

    @property
    def names(self) -> tuple[str, str]:
        return "+".join(column.name for column in self.time if column.name) or "t", self.value.name or "x"

    @property
    def label_columns(self) -> list[Column]:
        return list(dict.fromkeys([*self.conditions, *filter(None, [self.by]), *self.watched]))


def select_columns(layout: Layout, dialect: Dialect, by: str | None, bars: bool, logbook: Logbook) -> Selection:
    try:
        selection = _select(layout, dialect, by, bars)
    except Refusal as error:
        raise Refusal(error.remark.at(logbook.at(layout.top_line))) from None
    _tell_of_the_choice(selection, logbook)
    return selection


def _select(layout: Layout, dialect: Dialect, by_name: str | None, take_bars: bool) -> Selection:
    columns = layout.columns
    conditions: dict[Column, list[str]] = {}
    for name, _, label in (condition.partition("=") for condition in dialect.where):
        conditions.setdefault(find_column(name.strip(), columns), []).append(label.strip())
    by = None if by_name is None else find_column(by_name, columns)
    set_aside = [*conditions, *filter(None, [by])]

    choice = choose_named(columns, dialect.columns) if dialect.columns else choose(columns, set_aside, take_bars)
    if by in (*choice.time, choice.value):
        raise unclear((Setting("by"), " names the time or the value"), "it needs a column of labels")
    bars = find_bars(columns) if take_bars else None
    if bars and bars.close is not choice.value:
        bars = None
    taken = {*choice.time, choice.value, *set_aside}
    watched = [column for column in columns if column not in taken and may_split(column)]
    # A name such as station makes the better hint.
    watched.sort(key=lambda column: not column.identifies_a_series)
    return Selection(layout, dialect, choice.time, choice.value, bars, conditions, by, watched)


def _tell_of_the_choice(selection: Selection, logbook: Logbook) -> None:
    """Say whatever was a guess."""
    line, wanted = selection.layout.top_line, selection.dialect.columns
    time_name, value_name = selection.names
    if len(selection.time) > 1 and not (wanted and "+" in wanted[0]):
        parts = " and ".join(column.shown for column in selection.time)
        logbook.note("joined time", f"the columns {parts} are joined into the time", line)
    if wanted:
        return
    if selection.bars:
        cause = f"of open, high, low and close, {selection.value.shown} is read"
        logbook.note("close of bars", cause, line, (Setting("columns"), " names another"))
        return
    positions = [column.position + 1 for column in (*selection.time, selection.value)]
    passed_over = [
        column for column in selection.layout.columns[len(positions) :] if column.sample and column.may_be_read
    ]
    obvious = positions == list(range(1, len(positions) + 1)) and not passed_over
    if not obvious and (key_of(time_name), key_of(value_name)) != ("t", "x"):
        logbook.note(
            "guessed columns",
            f"the time is read from column {positions[0]} and the value from column {positions[-1]}: "
            f"{quoted(time_name)} and {quoted(value_name)}",
            line,
        )
