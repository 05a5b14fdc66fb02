"""A column that gives the zone of each row's time."""

import re

from bridgemin.reading.columns.column import Column
from bridgemin.reading.columns.names import names_a_zone
from bridgemin.series.zone_names import MEANINGS

_OFFSET_OR_CITY = re.compile(r"(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|[A-Z][a-z]+/[\w/-]+")
# Without a name to go by, these are as likely to be weather, a direction or an estimate.
_ALSO_WORDS = {"wet", "west", "est", "cat", "eat", "art", "z"}


def zone_columns(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.sample and _holds_zones(column)]


def _holds_zones(column: Column) -> bool:
    cells = set(column.sample)
    if names_a_zone(column.name):
        return all(
            _OFFSET_OR_CITY.fullmatch(cell) or re.fullmatch("[A-Z]{1,4}T|UTC|Z|MS[KD]|MES?Z", cell) for cell in cells
        )
    names = {cell.lower() for cell in cells}
    return all(map(str.isupper, cells)) and names <= MEANINGS.keys() and not (column.name and names <= _ALSO_WORDS)


def zone_of(time: tuple[Column, ...], zones: list[Column]) -> Column | None:
    """The nearest one. None for dates alone, and for a time whose name says that it is UTC already."""
    zones = [column for column in zones if column not in time]
    if not time or not zones or (len(time) == 1 and time[0].holds_dates_alone):
        return None
    if any(word in ("utc", "gmt") for column in time for word in re.findall("[a-z]+", column.name.lower())):
        return None
    return min(zones, key=lambda column: (abs(column.position - time[-1].position), -column.position))
