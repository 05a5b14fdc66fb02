"""The questions that `estimate` answers. To add one, write a file here and add a line to QUESTIONS."""

from typing import Any, TypeVar

from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.questions.base import AsTime, Finding
from bridgemin.readings.questions.first_passing import FirstPassing
from bridgemin.readings.questions.highest_density import HighestDensity
from bridgemin.readings.questions.how_far import HowFar
from bridgemin.readings.questions.mean import Mean
from bridgemin.readings.questions.passing import Passing
from bridgemin.readings.questions.scope import OneWeekday, Scope, Unread
from bridgemin.readings.questions.spells import Spells
from bridgemin.readings.questions.time_past import TimePast
from bridgemin.readings.questions.within import Within

F = TypeVar("F", bound=Finding)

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
    Mean,
    Spells,
    OneWeekday,
]


class Answer:
    """The findings of all the questions for one stretch of one series. Index it by a question's class."""

    def __init__(self, name: str, inquiry: Inquiry) -> None:
        self.name = name
        self.inquiry = inquiry
        self._findings = [kind(self.inquiry) for kind in QUESTIONS]
        self.warnings = [warning for finding in self._findings for warning in finding.warnings()]
        self.warnings += inquiry.warnings()

    def __getitem__(self, kind: type[F]) -> F:
        return next(finding for finding in self._findings if isinstance(finding, kind))

    def row(self, as_time: AsTime) -> dict[str, Any]:
        row = {"series": self.name}
        for finding in self._findings:
            row |= finding.columns(as_time)
        return row
