"""The chance that the series passed each level."""

from functools import cached_property
from typing import Any

from bridgemin.readings.advice import ruled_out
from bridgemin.readings.questions.base import AsTime, Finding
from bridgemin.remarks import Remark


class Passing(Finding):
    @cached_property
    def chances(self) -> dict[float, float]:
        return {level: self.inquiry.chance_of_passing(level) for level in self.inquiry.question.level}

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        return {f"chance_{self.inquiry.question.side}_{level:.15g}": chance for level, chance in self.chances.items()}

    def warnings(self) -> list[Remark]:
        model, question = self.inquiry.model, self.inquiry.question
        return [ruled_out(model, question, level) for level in question.level if self.inquiry.is_ruled_out(level)]
