"""What `estimate` answers. A new question is a file here and a line in QUESTIONS."""

from typing import Any, TypeVar

from bridgemin.analysis.inquiry import Inquiry
from bridgemin.analysis.models.base import Model
from bridgemin.analysis.questions.base import AsTime, Finding
from bridgemin.analysis.questions.how_far import HowFar
from bridgemin.analysis.questions.passing import Passing
from bridgemin.options import Question

F = TypeVar("F", bound=Finding)

# In the order of their columns.
QUESTIONS: list[type[Finding]] = [
    HowFar,
    Passing,
]


class Answer:
    """What every question finds for one series."""

    def __init__(self, name: str, model: Model, question: Question) -> None:
        self.name = name
        self.inquiry = Inquiry(model, question)
        self._findings = [kind(self.inquiry) for kind in QUESTIONS]
        self.warnings = [warning for finding in self._findings for warning in finding.warnings()]

    def __getitem__(self, kind: type[F]) -> F:
        return next(finding for finding in self._findings if isinstance(finding, kind))

    def row(self, as_time: AsTime) -> dict[str, Any]:
        row = {"series": self.name}
        for finding in self._findings:
            row |= finding.columns(as_time)
        return row
