"""A column that gives the zone of each row's time."""

import re

from bridgemin.reading.columns.column import Column
from bridgemin.reading.columns.names import names_a_zone
from bridgemin.series.zone_names import MEANINGS

# More different numbers than this are readings, whatever their name.
MOST_OFFSETS = 3
# Without a name to go by, these are as likely to be weather, a direction or an estimate.
_ALSO_WORDS = {"wet", "west", "est", "cat", "eat", "art", "z"}


def zone_columns(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.sample and _holds_zones(column)]


def _holds_zones(column: Column) -> bool:
    cells = set(column.sample)
    if names_a_zone(column.name):
        return len(cells) <= MOST_OFFSETS or column.holds_words or all(cell[0] in "+-" for cell in cells)
    names = {cell.lower() for cell in cells}
    if not (all(map(str.isupper, cells)) and names <= MEANINGS.keys()) or (column.name and names <= _ALSO_WORDS):
        return False
    # Initials may spell zones too, but hardly one place's summer and winter.
    hours = [MEANINGS[name][0] for name in names]
    return max(hours) - min(hours) <= 1


def zone_of(time: tuple[Column, ...], zones: list[Column]) -> Column | None:
    """The nearest one. None for dates alone, and for a time whose name says that it is UTC already."""
    zones = [column for column in zones if column not in time]
    if not time or not zones or (len(time) == 1 and time[0].holds_dates_alone):
        return None
    if any(word in ("utc", "gmt") for column in time for word in re.findall("[a-z]+", column.name.lower())):
        return None
    return min(zones, key=lambda column: (abs(column.position - time[-1].position), -column.position))
