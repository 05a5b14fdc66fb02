"""The tables inside a JSON document. Services give a series in one of four shapes:

records    [{"t": 0, "x": 5.1}, {"t": 1, "x": 5.3}]
rows       [[0, 5.1], [1, 5.3]], perhaps with the names beside them under "columns"
columns    {"t": [0, 1], "x": [5.1, 5.3]}
keyed      {"2026-03-14": 5.1, "2026-03-15": 5.3}, or with a record for each key
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from math import inf
from typing import Any, NamedTuple

from bridgemin import limits
from bridgemin.files.columns.names import names_an_axis
from bridgemin.files.syntax.forms import is_time
from bridgemin.files.syntax.numbers import is_number
from bridgemin.files.table.rows import is_value

Path = tuple[str | int, ...]
# The wildcard in a path, which stands for every item of a list.
ANY = "*"
_KEYS_OF_NAMES = ("columns", "column_names", "fields")
# The longest list inside a record that is spread over columns. A longer one is a series of its own.
LONGEST_SPREAD_LIST = 10
ITEMS_TRIED = 5
# A table of more than WIDE columns must have a value in at least one of every SPARSEST cells.
WIDE, SPARSEST = 1000, 100
TABLE, LONE_COLUMN, WORDS = range(3)


class TooDeep(Exception):
    """The document is nested beyond the limit."""


class KeysNeverRepeat(Exception):
    """The records share no columns, so a table of them would be nearly all empty."""


class Found(NamedTuple):
    """A table found at `path`. Each of the `items` is a row, and `names` names the cells of rows that are lists.

    If several lists are joined, `owner` is the object that holds this one.
    """

    path: Path
    items: list[Any]
    names: tuple[str, ...] = ()
    is_lone_column: bool = False
    owner: Any = None

    @property
    def rank(self) -> int:
        """The order of preference: a table with numbers or dates, then a single list of them, then words only."""
        tried = self.items[:ITEMS_TRIED] + self.items[-ITEMS_TRIED:]
        if not any(is_value(cell) for item in tried for _, cell in _cells(item, "", inf)):
            return WORDS
        return LONE_COLUMN if self.is_lone_column else TABLE

    @property
    def length(self) -> int:
        return len(self.items)

    @property
    def kin(self) -> str:
        """The path with a wildcard for each position in a list, which all lists of the same kind share."""
        return ".".join(ANY if isinstance(step, int) else step for step in self.path)

    @property
    def only_wraps_series(self) -> bool:
        """Whether its items have no times of their own but hold lists that do, as a list of stations does."""
        tried = self.items[:ITEMS_TRIED]
        if not all(isinstance(item, dict | list) and _has_parts(item) for item in tried) or _are_timed(tried):
            return False
        return any(_are_timed(inner[:ITEMS_TRIED]) for item in tried for inner in _lists_in(item, limits.JSON_DEPTH))

    def holds(self, other: "Found") -> bool:
        return other.path[: len(self.path)] == self.path


def _are_timed(items: list[Any]) -> bool:
    """Whether some field of these records, outside their lists, is a time that changes from one to the next."""
    records = [dict(_cells(item, "", 0)) if isinstance(item, dict) else {} for item in items]
    for item, record in zip(items, records, strict=True):
        if isinstance(item, list) and len(item) > 1 and not isinstance(item[0], dict | list):
            record["time" if is_value(_written(item[0])) else ""] = _written(item[0])
    times = (
        name for name, cell in records[0].items() if names_an_axis(name) or (is_time(cell) and not is_number(cell))
    )
    return any(len({record.get(name) for record in records}) > 1 for name in times)


def _lists_in(node: Any, depth: int) -> Iterator[list[Any]]:
    if isinstance(node, list) and len(node) > 1:
        yield node
    for _, child in islice(_children(node), None if isinstance(node, dict) else ITEMS_TRIED) if depth else ():
        yield from _lists_in(child, depth - 1)


def tables_in(root: Any) -> Iterator[Found]:
    """The tables that may be the longest or nearly so. Short lists, as in each of a million records, are skipped."""
    longest = Found((), [])
    for found in _walk(root, (), None):
        if found.length > min(longest.length / 2, LONGEST_SPREAD_LIST) or found.kin == longest.kin:
            yield found
        if found.length > longest.length and found.rank == TABLE:
            longest = found


def _walk(node: Any, path: Path, parent: Any) -> Iterator[Found]:
    if len(path) >= limits.JSON_DEPTH:
        raise TooDeep
    if (found := _as_table(node, path, parent)) and found.length > 1 and not found.only_wraps_series:
        yield found
    for step, child in _children(node):
        # A row is no table of its own, though it may hold one.
        if isinstance(child, dict | list) and (isinstance(node, dict) or _has_parts(child)):
            yield from _walk(child, (*path, step), node)


def tables_at(node: Any, wanted: str, path: Path = (), parent: Any = None, owner: Any = None) -> Iterator[Found]:
    """The tables at the path `wanted`, which has keys, positions or wildcards with dots between them."""
    if not wanted and (found := _as_table(node, path, parent)):
        yield found._replace(owner=owner)
    for step, child in _children(node) if wanted else ():
        for written in {str(step), ANY}:
            if f"{wanted}.".startswith(f"{written}."):
                rest = wanted[len(written) + 1 :]
                yield from tables_at(child, rest, (*path, step), node, child if written == ANY and rest else owner)


def _children(node: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(node, dict):
        return node.items()
    return enumerate(node) if isinstance(node, list) else ()


def _has_parts(node: dict[str, Any] | list[Any]) -> bool:
    return any(isinstance(child, dict | list) for child in (node.values() if isinstance(node, dict) else node))


def _as_table(node: Any, path: Path, parent: Any) -> Found | None:
    if isinstance(node, list) and node:
        names, index = _names_beside(parent), parent.get("index") if isinstance(parent, dict) else None
        if names and isinstance(index, list) and len(index) == len(node) and isinstance(node[0], list):
            # As pandas writes a DataFrame with orient="split".
            return Found(path, [[key, *_as_list(row)] for key, row in zip(index, node, strict=True)], ("index", *names))
        return Found(path, node, names, is_lone_column=not _has_parts(node))
    if not isinstance(node, dict) or not node:
        return None
    if is_keyed(node):
        return Found(path, keyed_records(node.items()))
    # pandas writes each column as keyed by the index.
    keyed = {name: own for name, own in node.items() if isinstance(own, dict) and is_keyed(own) and not _has_parts(own)}
    if len(keyed) > 1 and all(own.keys() == next(iter(keyed.values())).keys() for own in keyed.values()):
        keys = list(next(iter(keyed.values())))
        return Found(path, [[key, *(own[key] for own in keyed.values())] for key in keys], ("index", *keyed))
    length = max((len(own) for own in node.values() if _is_column(own)), default=0)
    columns = {own_path: own for own_path, own in _columns_in(node, ()) if len(own) == length} if length else {}
    if len(columns) < 2:
        return None
    counts = Counter(own_path[-1] for own_path in columns)
    names = tuple(own_path[-1] if counts[own_path[-1]] == 1 else ".".join(own_path) for own_path in columns)
    return Found(path, list(map(list, zip(*columns.values(), strict=True))), names)


def _is_column(node: Any) -> bool:
    return isinstance(node, list) and bool(node) and not _has_parts(node)


def _columns_in(node: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], list[Any]]]:
    """Each list of plain values, with its path. Values may lie deeper than their times, in objects or lists of one."""
    if _is_column(node):
        yield path, node
    elif isinstance(node, dict) or (isinstance(node, list) and len(node) == 1):
        for step, child in _children(node):
            yield from _columns_in(child, (*path, str(step)))


def keyed_records(pairs: Iterable[tuple[str, Any]]) -> list[dict[str, Any]]:
    return [{"key": key} | _as_record(item) for key, item in pairs]


def _as_list(item: Any) -> list[Any]:
    return item if isinstance(item, list) else [item]


def is_keyed(node: dict[str, Any]) -> bool:
    keys = list(islice(node, ITEMS_TRIED))
    return 2 * sum(map(is_value, keys)) > len(keys)


def _names_beside(parent: Any) -> tuple[str, ...]:
    for key in _KEYS_OF_NAMES if isinstance(parent, dict) else ():
        if isinstance(parent.get(key), list) and all(type(name) is str for name in parent[key]):
            return tuple(parent[key])
    return ()


def _as_record(item: Any) -> dict[str, Any]:
    return item if isinstance(item, dict) else {"value": item}


def as_rows(tables: list[Found]) -> tuple[tuple[str, ...] | None, list[list[str]]]:
    """The names of the columns, if there are any, and the cells. Raises OverflowError if those are too many.

    Lists that are joined keep the fields of their owners, such as a date or a station, in columns named parent.KEY.
    """
    owners = [dict(_cells(table.owner, "parent", 0)) if isinstance(table.owner, dict) else {} for table in tables]
    items = [(item, owner) for table, owner in zip(tables, owners, strict=True) for item in table.items]
    if any(isinstance(item, dict) for item, _ in items):
        records = [dict(_cells(_as_record(item), ""), **owner) for item, owner in items]
        names = tuple(dict.fromkeys(name for record in records for name in record))
        _require_room(records, len(names))
        return names, [[record.get(name, "") for name in names] for record in records]

    if not any(owners) and not any(isinstance(item, list) and _has_parts(item) for item, _ in items):
        return tables[0].names or None, [list(map(_written, _as_list(item))) for item, _ in items]
    # A nested cell is matched to its column by its path, since keys may come in any order and lists in any length.
    records = [dict(_cells(_as_list(item), "", inf)) for item, _ in items]
    paths = sorted(
        dict.fromkeys(path for record in records for path in record), key=lambda path: int(path.split(".")[0])
    )
    with_parts = {path.split(".")[0] for path in paths if "." in path}
    paths = [path for path in paths if path not in with_parts or any(record.get(path) for record in records)]
    added = tuple(dict.fromkeys(name for owner in owners for name in owner))
    _require_room(records, len(paths) + len(added))
    rows = [
        [record.get(path, "") for path in paths] + [owner.get(name, "") for name in added]
        for record, (_, owner) in zip(records, items, strict=True)
    ]
    names = (*(_name_of(path, tables[0].names) for path in paths), *added)
    return names if any(names) else None, rows


def _name_of(path: str, names: tuple[str, ...]) -> str:
    """The column name for a path within a row, such as 1.lo. It is empty for positions alone, unless `names` has it."""
    position, *steps = path.split(".")
    given = names[int(position) :][:1]
    return ".".join([*given, *steps]) if given or not all(map(str.isdigit, steps)) else ""


def _require_room(records: list[dict[str, str]], columns: int) -> None:
    if columns > WIDE and len(records) * columns > SPARSEST * sum(map(len, records)):
        raise KeysNeverRepeat
    if len(records) * columns > limits.POINT_FILE_BYTES:
        raise OverflowError


def _cells(node: Any, name: str, longest_list: float = LONGEST_SPREAD_LIST) -> Iterator[tuple[str, str]]:
    """Each plain value in a node, with a column name that gives its path, such as main.temp."""
    if not isinstance(node, dict | list):
        yield name, _written(node)
    elif isinstance(node, dict) or len(node) <= longest_list:
        for step, child in _children(node):
            own = f"{name}.{step}" if name else str(step)
            if isinstance(child, str):
                yield own, child
            else:
                yield from _cells(child, own, min(longest_list, LONGEST_SPREAD_LIST))


def _written(cell: str | bool | None) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    return cell or ""
