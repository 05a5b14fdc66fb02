"""The questions that `estimate` answers. To add one, write a file here and add a line to QUESTIONS."""

from collections.abc import Callable, Hashable
from typing import Any

from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.questions.area import Area
from bridgemin.readings.questions.base import AsTime, Finding, Highlight
from bridgemin.readings.questions.how_far import HighestDensity, HowFar
from bridgemin.readings.questions.mean import TimeAverage
from bridgemin.readings.questions.passing import FirstPassing, Passing
from bridgemin.readings.questions.scope import Covered, Scope, Unread
from bridgemin.readings.questions.spells import Spells
from bridgemin.readings.questions.time_past import TimePast
from bridgemin.readings.questions.within import Within
from bridgemin.remarks import Remark

# The questions, in the order of their columns in the table.
QUESTIONS: list[type[Finding]] = [
    HowFar,
    Passing,
    Scope,
    TimePast,
    FirstPassing,
    Within,
    Unread,
    HighestDensity,
    TimeAverage,
    Spells,
    Covered,
    Area,
]


class Answer:
    """The findings of all the questions for one stretch of one series."""

    def __init__(self, name: str, inquiry: Inquiry) -> None:
        self.name, self.inquiry = name, inquiry
        self.findings = [finding for kind in QUESTIONS for finding in kind.asked_in(inquiry)]

    def row(self, as_time: AsTime) -> dict[str, Any]:
        row = {"series": self.name}
        for finding in self.findings:
            row |= finding.columns(as_time)
        return row

    def by_topic(self, texts_of: Callable[[Finding], dict[str, str]]) -> dict[str, str]:
        """The lines or the cells of all findings, with those on one topic together."""
        topics: dict[Hashable, dict[str, str]] = {}
        for finding in self.findings:
            topics.setdefault(finding.topic, {}).update(texts_of(finding))
        return {label: text for texts in topics.values() for label, text in texts.items()}

    def highlight(self) -> Highlight:
        return next(found for finding in reversed(self.findings) if (found := finding.highlight()))

    def warnings(self) -> list[Remark]:
        """The warnings. Read them last, since computing an answer may add one."""
        of_findings = [warning for finding in self.findings for warning in finding.warnings()]
        return of_findings + self.inquiry.logbook.warnings + self.inquiry.warnings_of_model
