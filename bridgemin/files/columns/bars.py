"""Tables of open, high, low and close: each row is a bar that sums up a period, of trading or of weather."""

import re
from typing import NamedTuple

from bridgemin.files.columns.column import Column
from bridgemin.files.columns.names import key_of, words_of

# The names of the close, the low and the high, with the likeliest first.
_CLOSE = ("close", "closing", "schluss", "schlusskurs", "last", "settle", "c", "price")
_LOW = ("low", "tief", "tiefstkurs", "l")
_HIGH = ("high", "hoch", "höchstkurs", "h")
# Words that make a name mean something else, as in Adj Close or close_time.
_OTHER = {"adj", "adjusted", "prev", "previous", "time", "date", "week", "w", "change"}
# Marks that may stand before or after the quantity in a name, as in tmin beside tavg, or Temp Max beside Temp.
_KINDS = {"low": "minimum|min|lowest|low", "high": "maximum|max|highest|high"}
_USUAL = "average|avg|ave|mean|close|open|last"


class Bars(NamedTuple):
    close: Column
    low: Column
    high: Column


def find_bars(columns: list[Column]) -> Bars | None:
    """The columns of the close, low and high. None if one is absent or there are several, as for several shares."""
    numeric = [column for column in columns if column.sample and not (column.holds_words or column.holds_times)]
    close, low, high = (_the_one(numeric, spellings) for spellings in (_CLOSE, _LOW, _HIGH))
    return Bars(close, low, high) if close and low and high else None


def columns_of_extremes(columns: list[Column], value: Column) -> dict[str, str]:
    """The names of the columns with the lows and highs of the quantity in `value`, unless that is a low or a high."""

    def quantity(column: Column, marks: str) -> str | None:
        """The column's name without one of the `marks`, or None if it has none of them."""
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
