"""Parsing YAML into plain values, with the line number of each. Its nesting and aliases are bounded first."""

import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from ruamel.yaml import YAML, events, nodes
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from bridgemin import limits
from bridgemin.errors import BadField, quoted
from bridgemin.remarks import KeyPath

STANDARD_TAGS = "tag:yaml.org,2002:"
MERGE_KEY = "<<"
# YAML 1.2 makes .5e1 a number, but ruamel.yaml wants a sign in the exponent when no digit precedes the point.
OVERLOOKED_NUMBER = re.compile(r"[-+]?\.[0-9]+[eE][0-9]+")
BACKSLASH_HINT = "for a plain backslash, use single quotes"


class Document(NamedTuple):
    """The content of some YAML, and the line on which each of its values is set."""

    content: Any
    lines: dict[KeyPath, int]


def parse_yaml(source: str) -> Document:
    """Read YAML as lists, mappings, text, numbers, booleans and None. Dates stay text.

    Raises:
        BadField: If the YAML is invalid or too large. Its index is the line of the fault.
    """
    try:
        # ruamel.yaml warns of harmless things, such as an anchor that is used again.
        with warnings.catch_warnings(action="ignore"):
            check_size(_events(source))
            yaml = YAML(typ="safe", pure=True)
            root = yaml.compose(source)
            lines: dict[KeyPath, int] = {}
            content = None if root is None else _build(yaml, root, (), lines)
            return Document(content, lines)
    except MarkedYAMLError as error:
        raise _syntax_error(error) from None
    except ReaderError as error:
        raise BadField(source.count("\n", 0, error.position) + 1, "not valid YAML: a control character") from None
    except (YAMLError, AssertionError) as error:
        raise BadField(1, f"not valid YAML: {error}") from None


def _events(source: str) -> Iterator[events.Event]:
    yaml = YAML(typ="safe", pure=True)
    line = 1
    try:
        for event in yaml.parse(source):
            line = event.end_mark.line + 1
            yield event
    except (ValueError, OverflowError):
        # The scanner converts an escape such as "\Udeadbeef" without checking that it is in range.
        cause = f"an escape or a number is out of range; {BACKSLASH_HINT}"
        raise BadField(line, f"not valid YAML: {cause}") from None


def _syntax_error(error: MarkedYAMLError) -> BadField:
    cause = f"not valid YAML: {error.problem}"
    if error.context and error.context_mark:
        cause += f" ({error.context} from line {error.context_mark.line + 1})"
    if "escape" in str(error.problem):
        cause += f"; {BACKSLASH_HINT}"
    elif repr("\t") in str(error.problem):
        cause += "; indent with spaces, not tabs"
    mark = error.problem_mark or error.context_mark
    return BadField(mark.line + 1 if mark else 1, cause)


def _line(node: nodes.Node) -> int:
    return int(node.start_mark.line) + 1


def _build(yaml: YAML, node: nodes.Node, path: KeyPath, lines: dict[KeyPath, int]) -> Any:
    """The value of the node at `path`. Its line, and those of the values in it, are added to `lines`."""
    lines.setdefault(path, _line(node))
    tag = str(node.tag)
    if not tag.startswith(STANDARD_TAGS) or "python" in tag:
        raise BadField(_line(node), f"the tag {quoted(tag)} is not allowed")
    if isinstance(node, nodes.SequenceNode):
        return [_build(yaml, item, (*path, index), lines) for index, item in enumerate(node.value)]
    if isinstance(node, nodes.MappingNode):
        return _build_mapping(yaml, node, path, lines)
    return _build_scalar(yaml, node)


def _build_scalar(yaml: YAML, node: Any) -> Any:
    is_quoted = node.style is not None
    if not is_quoted and OVERLOOKED_NUMBER.fullmatch(node.value):
        return float(node.value)
    try:
        value = yaml.constructor.construct_object(node, deep=True)
    except (ValueError, KeyError, IndexError, OverflowError):
        raise BadField(_line(node), f"cannot read the value {quoted(node.value)}") from None
    # Dates stay text, to go through the same reader as those in point files.
    return _text(node) if isinstance(value, str | date) else value


def _text(node: nodes.Node) -> str:
    """A scalar's text. Escapes can spell a null, which no path may hold, or a lone surrogate. Both are refused."""
    if "\0" in node.value:
        raise BadField(_line(node), f"{quoted(node.value)} holds a null character; {BACKSLASH_HINT}")
    try:
        # JSON writes a character such as an emoji as a surrogate pair, which this joins.
        return str(node.value).encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeDecodeError:
        raise BadField(_line(node), f"{quoted(node.value)} has an escape that is not a character") from None


def _build_mapping(yaml: YAML, node: nodes.Node, path: KeyPath, lines: dict[KeyPath, int]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, item in node.value:
        if not isinstance(key, nodes.ScalarNode):
            raise BadField(_line(key), "a key must be a name")
        name = _text(key)
        if name in mapping:
            raise BadField(_line(key), f"the key {quoted(name)} is already set on line {lines[*path, name]}")
        lines[*path, name] = _line(key)
        mapping[name] = _build(yaml, item, (*path, name), lines)
    merged = mapping.pop(MERGE_KEY, [])
    for defaults in merged if isinstance(merged, list) else [merged]:
        if not isinstance(defaults, dict):
            raise BadField(lines[*path, MERGE_KEY], f"{MERGE_KEY} must name a mapping")
        mapping = defaults | mapping
    return mapping


class _Size(NamedTuple):
    """The size of what an alias stands for: its number of values, and its depth of nesting."""

    values: int
    height: int


@dataclass
class _OpenCollection:
    """A list or mapping whose end has not been reached."""

    anchor: str | None
    values_before: int
    height_inside: int = 0


def check_size(parsed: Iterable[events.Event]) -> None:
    """Check the depth and the number of values with aliases expanded, as a few nested aliases can stand for billions.

    Raises:
        BadField: If a limit is passed. Its index is the line at which that happens.
    """
    total = 0
    anchored: dict[str | None, _Size] = {}
    opened: list[_OpenCollection] = []
    for event in parsed:
        line = event.start_mark.line + 1
        # The height of the value that this event completes.
        height = 0
        if isinstance(event, events.AliasEvent):
            if event.anchor not in anchored:
                raise BadField(line, f"the alias *{event.anchor} has no finished anchor before it")
            total += anchored[event.anchor].values
            height = anchored[event.anchor].height
        elif isinstance(event, events.CollectionStartEvent):
            anchored.pop(event.anchor, None)
            opened.append(_OpenCollection(event.anchor, values_before=total))
            total += 1
        elif isinstance(event, events.CollectionEndEvent):
            closed = opened.pop()
            height = closed.height_inside + 1
            anchored[closed.anchor] = _Size(total - closed.values_before, height)
        elif isinstance(event, events.ScalarEvent):
            anchored[event.anchor] = _Size(values=1, height=0)
            total += 1
        if opened:
            opened[-1].height_inside = max(opened[-1].height_inside, height)
        if len(opened) + height > limits.YAML_DEPTH:
            raise BadField(line, f"nested deeper than the limit of {limits.YAML_DEPTH} levels")
        if total > limits.YAML_VALUES:
            raise BadField(line, f"more than the limit of {limits.YAML_VALUES:,} values once aliases are expanded")
