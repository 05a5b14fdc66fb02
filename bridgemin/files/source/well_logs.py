"""Well logs in the Log ASCII Standard (LAS), whose sections above the data name the columns and the null value."""

import re
from dataclasses import replace

from bridgemin.files.source.text import HEAD, Stated, Text

# A line of a section is NAME.UNIT VALUE : DESCRIPTION.
_ENTRY = re.compile(r"(?P<name>[^.#~][^.]*)\.\S*\s*(?P<value>[^:]*)")

_SEPARATORS = {"COMMA": ",", "TAB": "\t"}


def is_well_log(text: Text) -> bool:
    head = text.data[: 4 * HEAD].decode(text.encoding, "replace")
    return re.search(r"^[ \t]*~V", head, re.MULTILINE | re.IGNORECASE) is not None


def as_table(text: Text) -> Text:
    """The log's data as a table, with empty lines for the sections above. The first curve is the depth or the time."""
    stream = text.open()
    section = ""
    curves: list[str] = []
    settings: dict[str, str] = {}
    number = 0
    for line in stream:
        number += 1
        if line.lstrip().startswith("~"):
            section = line.strip().upper()
        if section.startswith(("~A", "~LOG_DATA")):
            break
        if entry := _ENTRY.match(line.strip()):
            if section.startswith(("~C", "~LOG_DEFINITION")):
                curves.append("_".join(entry["name"].split()))
            else:
                settings.setdefault(entry["name"].strip().upper(), entry["value"].strip())
    else:
        raise text.error(number, "the well log ends without its section of data, ~A")

    body = stream.read().partition("\n~")[0]
    separator = _SEPARATORS.get(settings.get("DLM", "").upper(), " ")
    if separator == "\t" and not re.search(r"\S\t+\S", body):
        separator = " "
    if settings.get("WRAP", "").upper() == "YES":
        body, separator = _unwrapped(body.replace(separator, " "), len(curves)), " "
    stated = Stated(separator, tuple(curves) or None, settings.get("NULL"), time_is_first=True)
    return replace(text, data=("\n" * number + body).encode(), encoding="utf-8", kinds=("well log",), stated=stated)


def _unwrapped(body: str, width: int) -> str:
    """Gather the lines of each depth on the first of them."""
    rows: list[list[str]] = []
    unfinished: list[str] = []
    for line in body.split("\n"):
        fields = [] if line.lstrip().startswith("#") else line.split()
        if 0 < len(unfinished) < width:
            unfinished.extend(fields)
            rows.append([])
        else:
            unfinished = fields
            rows.append(unfinished)
    return "\n".join(" ".join(row) for row in rows)
