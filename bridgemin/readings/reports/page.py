"""The sections of the page that `estimate` writes for an auditor: the answer, and what the record itself shows."""

from dataclasses import replace

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.outputs.report import Table
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.paths.levels import runs_among
from bridgemin.readings.reports.traits import traits_in_words
from bridgemin.readings.rounding import rough_duration, share_in_words, times_in_words
from bridgemin.readings.stretch import covered_share, least_lasting, outages_of
from bridgemin.remarks import counted

MOST_OUTAGES_LISTED, MOST_SPELLS_LISTED = 10, 30


def sections_of_page(answer: Table, headings: list[str], whole: Inquiry) -> list[Table]:
    """`headings` has a line on the record, and then any on what was learned, on the stretch and on the model."""
    learned = [line for line in headings if line == traits_in_words(whole.model)]
    scope = [line for line in headings[1:] if line not in learned]
    sections = [replace(answer, about=[*scope, *answer.about, *learned]), _completeness(headings[0], whole)]
    if whole.model.facts.has_readings:
        sides = [(level, whole.question.maximum) for level in whole.question.level]
        sides += [side for low, high in whole.question.between for side in ((low, False), (high, True))]
        sections += [_spells_of_readings(whole, level, above) for level, above in dict.fromkeys(sides)]
    return sections


def _completeness(record: str, whole: Inquiry) -> Table:
    stretch, outages = whole.stretch, outages_of(whole.model)
    outages = outages[(outages[:, 0] < stretch.until) & (stretch.since < outages[:, 1])]
    share, lost = share_in_words(covered_share(whole.model, stretch)), "no outage"
    if len(outages):
        lost = (
            f"{counted(len(outages), 'outage')}, {rough_duration(np.diff(outages).sum(), whole.points.calendar)} in all"
        )
    about = [record, f"The record covers {share} of the time that is asked about. It has {lost}."]
    return _longest("How complete the record is", about, outages, {}, MOST_OUTAGES_LISTED, whole)


def _spells_of_readings(whole: Inquiry, level: float, above: bool) -> Table:
    """The runs of readings past a level. Each lasts until the next reading, unless an outage or the stretch ends it."""
    points, lasting = whole.points, whole.question.lasting
    rows = np.r_[whole.stretch.readings]
    t, x, outages = points.t[rows], points.x[rows], outages_of(whole.model)
    ends = whole.edges[np.minimum(whole.edges.searchsorted(t, "right"), len(whole.edges) - 1)]
    ends = np.where(np.isin(t, whole.edges[whole.gaps]), ends, t)
    ends = np.minimum(ends, np.append(outages[:, 0], np.inf)[outages[:, 0].searchsorted(t)])
    is_past = x > level if above else x < level
    _, first, last = runs_among(t, ends, is_past[:, None])
    if lasting:
        lasts = ends[last] - t[first] >= least_lasting(whole.model, whole.question)
        first, last = first[lasts], last[lasts]
    furthest = np.argmax if above else np.argmin
    written = [
        points.written(int(rows[start + furthest(x[start : end + 1])])) for start, end in zip(first, last, strict=True)
    ]
    columns = {"readings": list(map(str, last - first + 1)), "highest" if above else "lowest": written}
    spells = counted(len(first), "spell") + (f" of {lasting} or more" if lasting else "")
    about = [f"The readings show {spells}. A spell runs from its first reading to the next one that is not in it."]
    title = f"Spells {'above' if above else 'below'} {level:.15g} in the readings"
    return _longest(title, about, np.column_stack([t[first], ends[last]]), columns, MOST_SPELLS_LISTED, whole)


def _longest(
    title: str, about: list[str], spans: Floats, more: dict[str, list[str]], most: int, whole: Inquiry
) -> Table:
    """A table of the `most` longest spans in order of time, with `more` columns."""
    if not len(spans):
        return Table(title, {}, about)
    lengths, points = np.diff(spans)[:, 0], whole.points
    rows = np.sort(np.argsort(-lengths, kind="stable")[:most])
    if len(rows) < len(spans):
        about = [*about, f"The {most} longest are listed."]
    columns = {"from": times_in_words(points, spans[rows, 0]), "to": times_in_words(points, spans[rows, 1])}
    columns["length"] = [rough_duration(length, points.calendar) for length in lengths[rows]]
    return Table(title, columns | {name: [cells[row] for row in rows] for name, cells in more.items()}, about)
