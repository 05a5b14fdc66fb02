"""Times that name their zone, as 10:00 CST does, or that have its name in a column beside them."""

from dataclasses import replace
from datetime import tzinfo

import numpy as np

from bridgemin.core.base import Ints
from bridgemin.errors import BadField, listed, quoted
from bridgemin.remarks import Setting, Words
from bridgemin.series import zones
from bridgemin.series.stamps import Stamps
from bridgemin.series.zones import AMBIGUOUS, DAY_IN_SECONDS, HOUR, MEANINGS, OFTEN_MISTAKEN, ZONES_CALLED


def with_named_zones(stamps: Stamps, zone: tzinfo | None) -> Stamps:
    """Convert stamps that name their zone to UTC. The user's `zone` settles an ambiguous name. Raises BadField."""
    if not stamps.zone_names:
        return stamps
    seconds, zoned = stamps.seconds.copy(), stamps.zoned.copy()
    offsets = list(stamps.offsets)
    for name, rows in stamps.zone_names.items():
        ahead = _offsets(name, zone, stamps, rows)
        if ahead is None and zone is None and len(rows) == len(seconds):
            cause = f"the times are read as they stand, in {quoted(name)}"
            stamps.logbook.note("zone as written", cause, remedy=_which_zone(name))
            return replace(stamps, zone_names={})
        if ahead is None:
            raise BadField(int(rows[0]), f"the zone {quoted(name)} is ambiguous", _which_zone(name), "unknown zone")
        if zone is None and name.lower() in OFTEN_MISTAKEN:
            cause = f"{name} is taken to be {OFTEN_MISTAKEN[name.lower()]}"
            stamps.logbook.note("zone name", cause, remedy=_which_zone(name))
        seconds[rows] -= ahead
        zoned[rows] = True
        own = [int(ahead[0]), int(ahead.min()), int(ahead.max())]
        offsets = own + offsets if rows[0] == 0 else offsets + own
    distinct = tuple(dict.fromkeys(offsets))
    return replace(stamps, seconds=seconds, zoned=zoned, offsets=distinct, zone_names={})


def with_zone_column(stamps: Stamps, rows_by_name: dict[str, Ints], column: str, zone: tzinfo | None) -> Stamps:
    """Attach the names in a column of zones to the stamps that have no zone, unless the user's `zone` disagrees."""
    names = {name: local for name, rows in rows_by_name.items() if name and len(local := rows[~stamps.zoned[rows]])}
    if not names or not stamps.dated or stamps.zone_names:
        return stamps
    if zone is None and len(names) == 1:
        cause = f"the times are read as they stand, in {quoted(next(iter(names)))}, which the column {column} gives"
        stamps.logbook.note("zone as written", cause)
        return stamps
    if zone is not None:
        offsets = {name: _offsets(name, zone, stamps, rows) for name, rows in names.items()}
        # An unknown name is ignored, since it may well be a name for the user's zone.
        names = {name: rows for name, rows in names.items() if offsets[name] is not None}
        foreign = [name for name, rows in names.items() if not _has_offset(zone, stamps, rows, offsets[name])]
        if foreign:
            overruled = (Setting("timezone"), f" overrules the column {column}, which says {listed(foreign)}")
            stamps.logbook.warn("zones overruled", overruled)
            return stamps
    stamps.logbook.note("zone column", f"the column {column} gives the zone of each time")
    return replace(stamps, zone_names=names)


def _has_offset(zone: tzinfo, stamps: Stamps, rows: Ints, offsets: Ints | None) -> bool:
    own = map(zones.offset_of, zones.seasons(zone, int(stamps.seconds[rows[0]])))
    return offsets is not None and offsets[0] in own


def _offsets(name: str, zone: tzinfo | None, stamps: Stamps, rows: Ints) -> Ints | None:
    """Each row's offset from UTC in seconds, by an abbreviation, offset or zone. None if `name` is ambiguous."""
    wall = stamps.seconds[rows]
    if name.lower() in MEANINGS:
        days, day_of = np.unique(wall // DAY_IN_SECONDS if zone else wall[:1], return_inverse=True)
        meant = [_meaning(name.lower(), zone, day * DAY_IN_SECONDS) for day in days.tolist()]
        return None if None in meant else np.broadcast_to(np.array(meant)[day_of], len(rows))
    try:
        own = zones.find_zone(f"+{name}" if name[0].isdigit() else name)
    except ValueError:
        return None
    try:
        return wall - zones.to_utc(own, wall, stamps.nanoseconds[rows]).seconds
    except BadField as error:
        error.index = int(rows[error.index])
        raise


def _meaning(abbreviation: str, zone: tzinfo | None, second: int) -> int | None:
    """An abbreviation's offset: as `zone` uses it, or else a meaning that fits `zone`, or else the usual one."""
    clocks = [] if zone is None else zones.seasons(zone, second)
    meanings = [round(HOUR * hours) for hours in MEANINGS[abbreviation]]
    called_so = [zones.offset_of(clock) for clock in clocks if str(clock.tzname()).lower() == abbreviation]
    fitting = [meaning for meaning in meanings if meaning in map(zones.offset_of, clocks)]
    usual = [] if abbreviation in AMBIGUOUS else meanings
    return next(iter(called_so + fitting + usual), None)


def _which_zone(name: str) -> Words:
    choices = [part for zone in ZONES_CALLED.get(name.lower(), ()) for part in (" or ", Setting("timezone", zone))]
    return ("say which zone it is with ", *(choices[1:] or [Setting("timezone")]))
