"""Bounds on the nesting of YAML and on the expansion of its aliases, checked before anything is built."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ruamel.yaml import events

from bridgemin import limits
from bridgemin.errors import BadField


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
