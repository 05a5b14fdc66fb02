"""JSON and JSON Lines, as text with a line for each record."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from bridgemin import limits
from bridgemin.errors import MOST_NAMES_LISTED, quoted
from bridgemin.files.source.grids import Numeral, as_lines
from bridgemin.files.source.json_tables import (
    ANY,
    Found,
    KeysNeverRepeat,
    TooDeep,
    as_rows,
    is_keyed,
    keyed_records,
    tables_at,
    tables_in,
)
from bridgemin.files.source.text import Stated, Text, too_large
from bridgemin.files.table.rows import STRAY_MARKS
from bridgemin.logbook import Logbook
from bridgemin.options import Dialect
from bridgemin.remarks import Setting, counted, some_of

# The start of what may be JSON. The second line counts too, since the first line of a log may have been cut.
_MAY_BE_JSON = re.compile(rb'(?:\xef\xbb\xbf)?\s*[\[{]|[^\n]*\n\{"')
# A plain table may start with [Header] or [2026-03-14 10:00], but not like this.
_SURELY_JSON = re.compile(r'\s*(?:\{\s*"|\[\s*[\[{])')
_SPACE = re.compile(r"\s*")
WHOLE_FILE = "."
LONGEST_PATH_SHOWN = 200


def _as_object(pairs: list[tuple[str, Any]]) -> Any:
    """A JSON object as a dict, or as a list of records if its keys are times that repeat, so that no value is lost."""
    node = dict(pairs)
    return keyed_records(pairs) if len(node) < len(pairs) and is_keyed(node) else node


# Numbers stay as they were written, since a double would lose the last digits of a time in nanoseconds.
_DECODER = json.JSONDecoder(
    parse_float=Numeral, parse_int=Numeral, parse_constant=str, object_pairs_hook=_as_object, strict=False
)


def json_as_table(text: Text, dialect: Dialect, logbook: Logbook) -> Text | None:
    """The table in a JSON text, as tab-separated lines. None if the text is not JSON."""
    if not _MAY_BE_JSON.match(text.data):
        return None
    content = text.open().read().strip(STRAY_MARKS)
    try:
        documents = _line_by_line(content, logbook)
        if not documents and _is_a_table_under_settings(content):
            return None
        documents = documents or dict(_one_after_another(content))
        root = list(documents.values()) if len(documents) > 1 else next(iter(documents.values()))
        found = _longest(root, dialect, logbook) if dialect.sheet is None else _named(root, dialect.sheet, logbook)
        names, rows = as_rows(found)
    except json.JSONDecodeError as error:
        if not _SURELY_JSON.match(content):
            return None
        remedy = ("if it is a plain table instead, name its ", Setting("separator"))
        raise text.error(error.lineno, f"not valid JSON at character {error.colno}: {error.msg}", remedy) from None
    except (RecursionError, TooDeep):
        raise logbook.refusal("too deep", f"nested deeper than the limit of {limits.JSON_DEPTH} levels") from None
    except KeysNeverRepeat:
        cause = "nearly every record has keys of its own, so they make no table"
        way_out = "give all records the same keys, or make one object with the times as its keys"
        raise logbook.refusal("no columns", cause, remedy=way_out) from None
    except OverflowError:
        raise too_large(f"{text.name}, as a table", limits.POINT_FILE_BYTES) from None

    on_own_lines = len(documents) > 1 and not found[0].path
    lines = list(documents) if on_own_lines else range(1, len(rows) + 1)
    part = dialect.sheet or (_written(found[0]) if found[0].path else None)
    if not on_own_lines:
        where = f" at {quoted(part)}" if found[0].path else ""
        logbook.note("JSON list", f"the list{where} is read, and its {len(rows):,} records are numbered as lines")
    data = as_lines(dict(zip(lines, rows, strict=True)), dialect.decimal, has_comments=False)
    kind = "JSON Lines" if len(documents) > 1 else "JSON"
    return replace(text, data=data, encoding="utf-8", kinds=(kind,), part=part, stated=Stated("\t", names))


def _line_by_line(content: str, logbook: Logbook) -> dict[int, Any]:
    """The documents of JSON Lines, by line number. Empty unless most lines hold one; the rest count as damaged."""
    lines = {number: line for number, line in enumerate(content.split("\n"), 1) if line.strip()}
    # In one document over many lines, the first lines end in the middle of something.
    if len(lines) < 2 or not any(line.rstrip().endswith(("}", "]")) for line in islice(lines.values(), 2)):
        return {}
    documents, damaged = {}, []
    for number, line in lines.items():
        try:
            document = _DECODER.decode(line.rstrip().removesuffix(","))
        except json.JSONDecodeError:
            document = None
        if isinstance(document, dict | list):
            documents[number] = document
        else:
            damaged.append(number)
    if len(damaged) >= len(documents):
        return {}
    logbook.skipped(damaged, "that is not valid JSON" if len(damaged) == 1 else "that are not valid JSON")
    return documents


def _is_a_table_under_settings(content: str) -> bool:
    first, _, rest = content.lstrip().partition("\n")
    return not first.startswith(("[", "{")) or (first.rstrip().endswith("}") and rest.lstrip()[:1] not in ",]}[{")


def _one_after_another(content: str) -> Iterator[tuple[int, Any]]:
    """Each document in the text (usually one), with the line that it starts on, or the next line not yet taken."""
    position, counted_to, line, given = 0, 0, 1, 0
    while (space := _SPACE.match(content, position)) and space.end() < len(content):
        line += content.count("\n", counted_to, space.end())
        counted_to, given = space.end(), max(line, given + 1)
        document, position = _DECODER.raw_decode(content, space.end())
        yield given, document


def _longest(root: Any, dialect: Dialect, logbook: Logbook) -> list[Found]:
    ranked = sorted(tables_in(root), key=lambda found: (found.rank, -found.length))
    if not ranked:
        raise logbook.refusal("no list", f"this JSON holds no list of records or of pairs: {quoted(root, 200)}")
    best, *others = ranked
    others = [other for other in others if other.rank == best.rank and not best.holds(other)]
    if best.is_lone_column and not dialect.step:
        lengths = some_of([f"{_listed([one])} has {one.length:,}" for one in (best, *others)], MOST_NAMES_LISTED)
        cause = f"this JSON holds no list of records or of pairs, and no two lists of one length ({lengths})"
        raise logbook.refusal("no list", cause, remedy=("if the values are S apart, give ", Setting("step", "S")))
    alike = [other for other in others if other.kin == best.kin]
    pick: tuple[str | Setting, ...] = ("pick one with ", Setting("sheet", "PATH"))
    if alike:
        pick += (", or read all of that kind with ", Setting("sheet", best.kin))
    if tied := [other for other in others if other.length == best.length]:
        cause = f"the lists {_listed([best, *tied])} have {best.length:,} records each"
        raise logbook.refusal("several lists", cause, remedy=pick)
    rivals = alike or [other for other in others if 2 * other.length > best.length and not other.holds(best)]
    if rivals:
        paths = _listed(rivals)
        logbook.warn("other lists", f"{counted(len(rivals), 'shorter list')} not read ({paths})", remedy=pick)
    return [best]


def _named(root: Any, path: str, logbook: Logbook) -> list[Found]:
    if found := list(tables_at(root, "" if path == WHOLE_FILE else path)):
        return found
    paths = _listed(sorted(tables_in(root), key=lambda found: -found.length))
    remedy = (Setting("sheet"), f" names one of {paths}, where {ANY} may stand for any number")
    raise logbook.refusal("unknown list", f"there is no list at {quoted(path)}", remedy=remedy)


def _listed(tables: list[Found]) -> str:
    paths = [quoted(_written(found), LONGEST_PATH_SHOWN) for found in tables[: MOST_NAMES_LISTED + 1]]
    return some_of(paths, MOST_NAMES_LISTED)


def _written(found: Found) -> str:
    return ".".join(map(str, found.path)) or WHOLE_FILE
