"""Which stretch the answer is about, and which model gave it."""

from typing import Any

import numpy as np

from bridgemin.analysis.questions.base import AsTime, Finding
from bridgemin.remarks import Remark


class Scope(Finding):
    def columns(self, as_time: AsTime) -> dict[str, Any]:
        since, until = as_time(np.array([self.inquiry.stretch.since, self.inquiry.stretch.until]))
        return {"since": since, "until": until, "model": self.inquiry.model.options.name}

    def warnings(self) -> list[Remark]:
        stretch = self.inquiry.stretch
        return [
            *stretch.doubts_about_zone(),
            *stretch.points.doubts_about_extreme(stretch.since, stretch.until, self.inquiry.question.maximum),
            *self.inquiry.model.doubts_about(stretch.since, stretch.until),
        ]
