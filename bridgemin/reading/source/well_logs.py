"""Well logs in the Log ASCII Standard (LAS), whose sections above the data name the columns and the null value."""

import re
from dataclasses import dataclass

from bridgemin.reading.source.text import HEAD, Text

# A line of a section is NAME.UNIT VALUE : DESCRIPTION.
_ENTRY = re.compile(r"(?P<name>[^.#~][^.]*)\.\S*\s*(?P<value>[^:]*)")


@dataclass(frozen=True)
class WellLog(Text):
    """A log as a plain table, with the code that it declares for no value."""

    null: str | None = None


def is_well_log(text: Text) -> bool:
    head = text.data[: 4 * HEAD].decode(text.encoding, "replace")
    return re.search(r"^[ \t]*~V", head, re.MULTILINE | re.IGNORECASE) is not None


def as_table(text: Text) -> WellLog:
    """The sections become empty lines, and the last of them a header."""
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
    if settings.get("WRAP", "").upper() == "YES":
        body = _unwrapped(body, len(curves))
    separator = "," if settings.get("DLM", "").upper() == "COMMA" else " "
    table = "\n" * (number - 1) + separator.join(curves) + "\n" + body
    return WellLog(text.name, table.encode(), null=settings.get("NULL"))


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
