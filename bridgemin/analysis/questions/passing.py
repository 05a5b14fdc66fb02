"""The chance that the series passed each level."""

from functools import cached_property
from typing import Any

from bridgemin.analysis.questions.base import AsTime, Finding


class Passing(Finding):
    @cached_property
    def chances(self) -> dict[float, float]:
        question, law = self.inquiry.question, self.inquiry.extreme.value
        return {level: float(law.sf(level) if question.maximum else law.cdf(level)) for level in question.level}

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        return {f"chance_{self.inquiry.question.side}_{level:.15g}": chance for level, chance in self.chances.items()}
