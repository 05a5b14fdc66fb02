"""Periods, such as 00:00-01:00 or start/end. Each stands for its start."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bridgemin.files.syntax.cells import Cells, shapes_of, text_at
from bridgemin.files.syntax.forms import match_period, match_time

CELLS_TRIED = 200
MINUTES_A_DAY = 24 * 60
# The most minutes by which any zone is behind UTC.
LARGEST_OFFSET = 12 * 60
LEAST_SHARE_FORWARD = 0.9


class Verdict(NamedTuple):
    """Whether the cells are periods. `ambiguous` says that what is taken for an offset may be a period's end."""

    are_periods: bool
    ambiguous: bool = False


def judge_periods(cells: Cells, patterns: Sequence[str], offsets_are_stated: bool) -> Verdict:
    first = text_at(cells, 0)
    if match_period(first, patterns) is None:
        return Verdict(False)
    if match_time(first, patterns) is None:
        return Verdict(True)
    return Verdict(False) if offsets_are_stated else _ends_or_offsets(cells, patterns)


def _ends_or_offsets(cells: Cells, patterns: Sequence[str]) -> Verdict:
    """Judge whether 00:00-01:00 is a period or has an offset. An offset seldom changes; an end follows its start."""
    rows = np.union1d(np.arange(min(len(cells), CELLS_TRIED)), np.linspace(0, len(cells) - 1, CELLS_TRIED).astype(int))
    matches = (match_time(text_at(cells, row), patterns) for row in rows.tolist())
    with_offset = [match for match in matches if match and match.groupdict().get("zone_minute")]
    parts = [match.group("hour", "minute", "zone_hour", "zone_minute") for match in with_offset]
    if not parts:
        return Verdict(False)
    starts, ends = (np.array(parts, dtype=int).reshape(-1, 2, 2) @ [60, 1]).T
    if np.mean((ends > starts) | (ends == 0)) < LEAST_SHARE_FORWARD:
        return Verdict(False)
    distinct_ends, equally_long = len(set(ends)), len(set((ends - starts) % MINUTES_A_DAY)) == 1
    # After the T of ISO 8601, an offset is far the likelier.
    is_iso = re.search(r"\dT\d", text_at(cells, 0)) is not None
    if ends.max() > LARGEST_OFFSET or (distinct_ends > 1 and equally_long) or (distinct_ends > 2 and not is_iso):
        return Verdict(True)
    return Verdict(False, ambiguous=not is_iso)


def starts_of(cells: Cells, patterns: Sequence[str]) -> Cells:
    """The start of each period. A cell that is not a period stays as it is."""
    starts = cells.copy()
    characters = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), -1)
    for shape in shapes_of(cells):
        if period := match_period(shape.text, patterns):
            end, zone_start, zone_end = (len(shape.text[:at].encode()) for at in (period.start_ends, *period.zone))
            kept = characters[shape.rows][:, np.r_[:end, zone_start:zone_end]]
            starts[shape.rows] = np.ascontiguousarray(kept).view(f"S{kept.shape[1]}").ravel()
    return starts
