"""What a question hands back."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from bridgemin.core.base import Floats
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.remarks import Remark

# Turns times on the axis into what a table shows. Those that are turned together are written alike.
AsTime: TypeAlias = Callable[[Floats], Any]


class Span(NamedTuple):
    """An interval and a median, in values or in times."""

    low: Any
    median: Any
    high: Any


@dataclass
class Finding(ABC):
    """What one question finds. It asks the `inquiry`, and never looks inside the model.

    To be right under every model, go by the `Steps` of `inquiry.blocks`, and not by the values at the readings: much
    may happen within a gap, such as a whole cycle. `Blocks.fold` joins what each block shows into a number for each
    path, so the length of the record, the hours asked about and the periods are no concern of a question. The values of
    a step are on its `scale`, and `model.bounded` cuts them off at a floor or a ceiling.
    """

    inquiry: Inquiry

    @abstractmethod
    def columns(self, as_time: AsTime) -> dict[str, Any]:
        """Its part of the row of the table."""

    def warnings(self) -> list[Remark]:
        return []
