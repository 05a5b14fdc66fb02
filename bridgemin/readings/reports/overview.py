"""How a file was read, in words."""

from bridgemin.errors import quoted
from bridgemin.files.overview import Overview
from bridgemin.names import SEPARATOR_NAMES
from bridgemin.outputs.text import grid
from bridgemin.remarks import NOWHERE, as_flag, counted, printable

LONGEST_LINE_SHOWN = 100
LONGEST_NAME_SHOWN = 40
MOST_SKIPS_SHOWN = 40
LABEL_WIDTH = 11


def reading_in_words(overview: Overview) -> str:
    """The output of `read`, in three parts: the file's layout, its columns, and what was read or skipped."""
    parts = [_labelled(_layout(overview)), _columns(overview), _labelled(_outcome(overview))]
    return "\n\n".join(filter(None, parts)) + "\n"


def _labelled(facts: list[tuple[str, str]]) -> str:
    return "\n".join(f"{label:<{LABEL_WIDTH}}{printable(fact)}" for label, fact in facts)


def _layout(overview: Overview) -> list[tuple[str, str]]:
    text, layout = overview.reading.text, overview.reading.layout
    if text is None:
        return []
    facts = [("File", f"{text.name} ({', '.join(text.kinds)})")]
    if text.part is not None:
        facts.append(("Part", quoted(text.part)))
    if text.saved_as:
        facts.append(("Encoding", text.saved_as))
    if layout is None:
        return facts + [(f"Line {number}", quoted(line, LONGEST_LINE_SHOWN)) for number, line in overview.first_lines]
    if text.saved_as and not any(kind.startswith("JSON") for kind in text.kinds):
        names = {character: name for name, character in SEPARATOR_NAMES.items()}
        facts.append(("Separator", names.get(layout.separator, layout.separator)))
    header = f"line {layout.header_line}" if layout.header_line else "none"
    if text.stated.names and overview.settled.header is None:
        header = "the file's own names"
    return [*facts, ("Header", header), ("Data", f"from line {layout.first_line}")]


def _columns(overview: Overview) -> str:
    header = ["column", "name", "read as", "first values", "range"]
    rows = [
        [str(column.number), _shortened(column.name), role, column.first_values, span]
        for column, role, span in overview.columns
    ]
    cells = [list(map(printable, row)) for row in rows]
    return grid(header, cells, [name == "column" for name in header], "simple") if rows else ""


def _shortened(name: str) -> str:
    return name if len(name) <= LONGEST_NAME_SHOWN else name[: LONGEST_NAME_SHOWN - len("...")] + "..."


def _outcome(overview: Overview) -> list[tuple[str, str]]:
    reading, points, facts = overview.reading, overview.points, []
    if points is not None:
        first, last = points.label(points.t[0]), points.label(points.t[-1])
        values = f"{points.x.min():.15g} to {points.x.max():.15g}"
        facts.append(("Points", f"{len(points.t):,}, from {first} to {last}, with values from {values}"))
    for skip in reading.logbook.skips[:MOST_SKIPS_SHOWN]:
        where = "" if skip.place.line is None else f"line {skip.place.line}, "
        facts.append(("Skipped", where + skip.at(NOWHERE).worded(as_flag).removeprefix("skipped ")))
    if len(reading.logbook.skips) > MOST_SKIPS_SHOWN:
        facts.append(("Skipped", f"and {len(reading.logbook.skips) - MOST_SKIPS_SHOWN:,} more"))
    if reading.rows_not_kept:
        facts.append(("Skipped", f"{counted(reading.rows_not_kept, 'row')} that --where does not keep"))
    if points is not None and len(facts) == 1:
        facts.append(("Skipped", "nothing"))
    if reading.layout is not None:
        facts.append(("Options", " ".join(map(as_flag, overview.settled.settings))))
    return facts
