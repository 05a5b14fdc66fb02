"""The base class of the questions."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from bridgemin.core.base import Floats
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.remarks import Remark

# A function that converts times on the axis to what a table shows. Times converted in one call share a format.
AsTime: TypeAlias = Callable[[Floats], Any]


class Span(NamedTuple):
    """An interval and a median, in values or in times."""

    low: Any
    median: Any
    high: Any


@dataclass
class Finding(ABC):
    """The answer to one question. It is computed from the `inquiry`, and never from the internals of the model.

    To be right under every model, use the `Steps` of `inquiry.blocks` and not the values at the readings: much may
    happen within a gap, such as a whole cycle. `Blocks.fold` reduces the blocks to a number for each path, so a
    question need not deal with the length of the record, the hours asked about or the periods. The values of a step are
    on its `scale`, and `model.bounded` clips them to the floor and the ceiling.
    """

    inquiry: Inquiry

    @abstractmethod
    def columns(self, as_time: AsTime) -> dict[str, Any]:
        """This question's columns in the row of the table, by name."""

    def warnings(self) -> list[Remark]:
        return []
