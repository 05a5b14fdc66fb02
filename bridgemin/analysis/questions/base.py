"""What a question hands back."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from bridgemin.analysis.inquiry import Inquiry
from bridgemin.core.base import Floats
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
    inquiry: Inquiry

    @abstractmethod
    def columns(self, as_time: AsTime) -> dict[str, Any]:
        """Its part of the row of the table."""

    def warnings(self) -> list[Remark]:
        return []
