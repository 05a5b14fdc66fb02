"""Tables of open, high, low and close: each row is a bar that sums up a period, of trading or of weather."""

import re
from typing import NamedTuple

from bridgemin.files.columns.column import Column
from bridgemin.files.columns.names import key_of, words_of

# The likeliest name first.
_CLOSE = ("close", "closing", "schluss", "schlusskurs", "last", "settle", "c", "price")
_LOW = ("low", "tief", "tiefstkurs", "l")
_HIGH = ("high", "hoch", "höchstkurs", "h")
# A name with one of these is something else, such as Adj Close or close_time.
_OTHER = {"adj", "adjusted", "prev", "previous", "time", "date", "week", "w", "change"}
# In the name of a column, what may stand before or after the quantity: tmin beside tavg, or Temp Max beside Temp.
_KINDS = {"low": "minimum|min|lowest|low", "high": "maximum|max|highest|high"}
_USUAL = "average|avg|ave|mean|close|open|last"


class Bars(NamedTuple):
    close: Column
    low: Column
    high: Column


def find_bars(columns: list[Column]) -> Bars | None:
    """None also if there are several closes, as in a table of several shares."""
    numeric = [column for column in columns if column.sample and not (column.holds_words or column.holds_times)]
    close, low, high = (_the_one(numeric, spellings) for spellings in (_CLOSE, _LOW, _HIGH))
    return Bars(close, low, high) if close and low and high else None


def columns_of_extremes(columns: list[Column], value: Column) -> dict[str, str]:
    """The names of those that hold the lows and the highs of the same quantity as `value`, if it is neither itself."""

    def quantity(column: Column, marks: str) -> str | None:
        """Its name without a mark. None if it has no such mark."""
        name = re.sub(r"[\W_]+", "", key_of(column.name))
        rest, found = re.subn(f"({marks})(?!.*({marks}))", "", name)
        return rest if found else None

    own = {re.sub(r"[\W_]+", "", key_of(value.name)), quantity(value, _USUAL)} - {None}
    numeric = [column for column in columns if column.sample and not (column.holds_words or column.holds_times)]
    others = [column for column in numeric if column is not value and value.name]
    return {kind: column.name for kind, marks in _KINDS.items() for column in others if quantity(column, marks) in own}


def _the_one(columns: list[Column], spellings: tuple[str, ...]) -> Column | None:
    words = {column: words_of(column.name) for column in columns}
    for spelling in spellings:
        exact = [column for column in columns if words[column] == [spelling]]
        within = [column for column in columns if spelling in words[column] and _OTHER.isdisjoint(words[column])]
        matches = exact if exact or len(spelling) == 1 else within
        if matches:
            return matches[0] if len(matches) == 1 else None
    return None
