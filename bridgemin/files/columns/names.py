"""What the name of a column says about it."""

import re

TIME_NAMES = {"t", "time", "date", "datetime", "timestamp", "date time", "date_time", "date/time", "datum", "zeit"}
TIME_NAMES |= {"yyyymmdd"}
INDEX_NAMES = {"", "unnamed: 0", "index"}

_TIME_WORDS = {
    "time", "date", "datetime", "timestamp", "ts", "epoch", "unix", "created", "changed", "updated", "datum", "zeit",
    "zeitstempel", "fecha",
}  # fmt: skip
# Names of other axes that a function may be given on. Rows under such a name may come in any order.
_AXIS_WORDS = {
    "t", "x", "s", "z", "sec", "second", "seconds", "min", "minute", "minutes", "hour", "hours", "day", "days", "week",
    "month", "year", "age", "depth", "dept", "distance", "position", "km", "height", "step", "when",
}  # fmt: skip
_END_WORDS = {"end", "ended", "until", "to", "till", "stop", "finish", "bis", "ende", "enddate", "endtime"}
_ZONE_WORDS = {"tz", "timezone", "zeitzone", "utcoffset", "gmtoffset"}
_ZONE_PAIRS = ({"time", "zone"}, {"utc", "offset"}, {"gmt", "offset"})
_SERIES_WORDS = {
    "id", "entity", "sensor", "station", "stations", "stn", "site", "device", "logger", "probe", "channel", "node",
    "meter", "gauge", "buoy", "well", "serial", "symbol", "ticker", "isin", "instrument", "asset", "pair", "series",
    "variable", "parameter", "metric", "measurement", "element", "indicator", "field", "tag", "name", "location",
    "room", "city", "country", "region", "host", "patient", "subject", "stationid", "deviceid", "sensorid", "souid",
    "staid", "mac", "topic",
}  # fmt: skip
_CODE_WORDS = {"id", "no", "nr", "number", "code", "stationid", "deviceid", "sensorid", "souid", "staid"}
_COUNTER_WORDS = {"record", "row", "no", "nr", "seq", "index", "id"}
_FLAG_WORDS = {"flag", "flags", "qc", "qa", "qn", "cd", "qualifier", "qualifiers", "eor"}
_REMARK_WORDS = {
    "quality", "status", "state", "mode", "grade", "approval", "remark", "remarks", "note", "notes", "comment",
    "comments", "condition", "conditions", "weather", "alarm", "event", "trend", "side", "day", "weekday", "month",
    "season", "tz", "timezone", "dst", "attributes",
}  # fmt: skip

# How the words start that name when a record was handled, or is due to be.
_HANDLING = (
    "creat", "upload", "download", "insert", "import", "export", "ingest", "receiv", "retriev", "fetch", "sync", "sent",
    "transmi", "submi", "enter", "entry", "added", "saved", "stored", "processed", "publi", "modif", "updat", "changed",
    "edit", "delet", "closed", "resolved", "due", "expir", "next", "erstell", "hochgeladen", "geändert", "empfang",
)  # fmt: skip

_UNIT = re.compile(
    r"[(\[].*[)\]]|[-1%°]|.*[°/^²³µ].*|(?:deg|degrees?)[ _]?\w{0,7}|[ymdhs]{2,4}(?:[-/.: T][ymdhs]{1,4})+"
    r"|[munck]?(?:m|s|g|v|a|w|wh|pa|hz|l|bar)|[cfkh]|hpa|sec|secs|seconds|min|minutes|hrs?|hours|d|days?|yrs?|years?"
    r"|mo|dy|mn|ft|in|lbs?|ppm|ppb|psi|psu|cfs|db|volts?|met(?:er|re)s?|celsius|kelvin|percent|pct|utc|iso8601"
    r"|usd|eur|gbp|[$€£]|units?",
    re.IGNORECASE,
)


def key_of(name: str) -> str:
    """A name in lower case, without a unit in brackets, and without the angle brackets of trading terminals."""
    name = name.strip()
    if name.endswith((")", "]")):
        name = re.split(r"[(\[]", name, maxsplit=1)[0]
    return name.strip().strip("<>").casefold()


def words_of(name: str) -> list[str]:
    """The words of a name. Both entity_id and EntityId have the words entity and id."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall(r"[^\W\d_]+", key_of(spaced))


def names_a_time(name: str) -> bool:
    return key_of(name) in TIME_NAMES or not _TIME_WORDS.isdisjoint(words_of(name))


def names_an_axis(name: str) -> bool:
    return names_a_time(name) or not _AXIS_WORDS.isdisjoint(words_of(name))


def names_an_end(name: str) -> bool:
    """Whether the name is that of the end of a period. Words in brackets count, as in Time (end)."""
    return not _END_WORDS.isdisjoint(words_of(re.sub(r"[][()]", " ", name)))


def names_a_handling(name: str) -> bool:
    """Whether a time of this name would say when a record was stored or sent, and not when it was measured."""
    return any(word.startswith(_HANDLING) for word in words_of(name))


def names_a_zone(name: str) -> bool:
    words = set(words_of(name))
    return not _ZONE_WORDS.isdisjoint(words) or any(words >= pair for pair in _ZONE_PAIRS)


def names_a_series(name: str) -> bool:
    """Whether a column of this name would say which series a row belongs to."""
    words = words_of(name)
    return not _SERIES_WORDS.isdisjoint(words) and words[-1] in _SERIES_WORDS | _CODE_WORDS and not names_a_remark(name)


def names_a_code(name: str) -> bool:
    """Whether the name is that of an identifier, such as station_id, whose numbers are surely not measurements."""
    return names_a_series(name) and words_of(name)[-1] in _CODE_WORDS


def names_a_counter(name: str) -> bool:
    return key_of(name) == "#" or not _COUNTER_WORDS.isdisjoint(words_of(name))


def names_a_flag(name: str) -> bool:
    return not _FLAG_WORDS.isdisjoint(words_of(name)) or key_of(name) == "quality"


def names_a_remark(name: str) -> bool:
    """Whether a column of this name would describe single readings of one series."""
    return names_a_flag(name) or not _REMARK_WORDS.isdisjoint(words_of(name))


def are_units(fields: list[str]) -> bool:
    return any(fields) and all(_UNIT.fullmatch(field) for field in fields if field)
