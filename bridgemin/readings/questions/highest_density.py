"""The highest-density interval of the extreme, which is the one that sentences and plots show.

The central interval leaves out the values nearest to the most extreme reading, which are often the likeliest of all.
"""

from dataclasses import dataclass
from typing import Any

from bridgemin.readings.advice import advise_bound
from bridgemin.readings.questions.base import AsTime, Finding, Span
from bridgemin.remarks import Remark


@dataclass
class HighestDensity(Finding):
    def __post_init__(self) -> None:
        low, high = self.inquiry.highest_density_interval()
        (median,) = self.inquiry.extreme_quantiles([0.5]).tolist()
        self.value = Span(low, median, high)

    def columns(self, as_time: AsTime) -> dict[str, Any]:
        return {"hdi_low": self.value.low, "hdi_high": self.value.high}

    def warnings(self) -> list[Remark]:
        return advise_bound(self.inquiry.model, self.inquiry.question, self.value.low, self.value.high)
