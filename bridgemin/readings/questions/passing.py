"""The chance that the series passed each level."""

from functools import cached_property
from typing import Any

from bridgemin.models.advice import levels_ruled_out
from bridgemin.readings.questions.base import AsTime, Finding
from bridgemin.remarks import Remark


class Passing(Finding):
    @cached_property
    def chances(self) -> dict[float, float]:
        return {level: self.inquiry.chance_of_passing(level) for level in self.inquiry.question.level}

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        return {f"chance_{self.inquiry.question.side}_{level:.15g}": chance for level, chance in self.chances.items()}

    def warnings(self) -> list[Remark]:
        return levels_ruled_out(self.inquiry.model, self.inquiry.question)
