"""The base class of the questions, and the forms in which they present their answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from math import isnan
from typing import Any, NamedTuple, Self, TypeAlias

from bridgemin.core.base import Floats
from bridgemin.outputs.rounding import DRAWN_DIGITS, EXACT_DIGITS, rounded
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.readings.rounding import Span, exact_number, percent
from bridgemin.remarks import Remark

# A function that converts times on the axis to what a table shows. Times converted in one call share a format.
AsTime: TypeAlias = Callable[[Floats], Any]
# The least probability of passing a level at which the summary also says for how long and when.
LEAST_CHANCE_TOLD = 0.01


class Expected(NamedTuple):
    """The expected value of a quantity, and the ends of its interval. The first is NaN if a few paths decide it."""

    mean: float
    low: float
    high: float

    def columns(self, name: str) -> dict[str, float]:
        return {name: self.mean, f"{name}_low": self.low, f"{name}_high": self.high}

    def rounded(self) -> list[str]:
        """The three figures, with as many digits as the width of the interval justifies. NaN becomes empty."""
        width = self.high - self.low
        if not width > 0:
            return ["" if isnan(value) else exact_number(value) for value in self]
        # An interval that spans orders of magnitude would otherwise round its low end to 0.
        widths = [min(width, value) if self.low > 0 else width for value in self]
        return ["" if isnan(one) else rounded(one, own, DRAWN_DIGITS) for one, own in zip(self, widths, strict=True)]

    def cell(self) -> str:
        mean, low, high = self.rounded()
        return mean if low == high == mean else f"{mean} ({low} to {high})".lstrip()


class RowMark(NamedTuple):
    """A footnote in the table of periods. `text` goes on from "This row", and `kind` is that of its warning, if any."""

    symbol: str
    text: str
    kind: str = ""


class Highlight(NamedTuple):
    """What a plot shows of an answer: its `name`, its `value` also as `text`, and any interval for its `time`."""

    name: str
    value: Span
    text: list[str]
    time: Span | None = None


class Finding(ABC):
    """The answer to one question, in all its forms. A subclass must define `columns`, and the rest is optional.

    It is computed from the `inquiry`, and never from the internals of the model. To be right under every model, use
    the `Steps` of paths and not the values at the readings: much may happen within a gap, such as a whole cycle. The
    values of a step are on its `scale`, and `model.bounded` clips them to the floor and the ceiling.

    Make any `inquiry.request` in `__init__` and read its result only later, so that all questions share one pass over
    the paths. A question then need not deal with the length of the record, the hours asked about or the periods.

    Attributes:
        topic: What it is about, such as a level. Lines and cells on one topic stand together.
    """

    topic: Hashable = None

    def __init__(self, inquiry: Inquiry) -> None:
        self.inquiry, self.question, self.model = inquiry, inquiry.question, inquiry.model

    @classmethod
    def asked_in(cls, inquiry: Inquiry) -> list[Self]:
        """The findings of this kind that the user asked for: none, one, or one for each level."""
        return [cls(inquiry)]

    @abstractmethod
    def columns(self, as_time: AsTime) -> dict[str, Any]:
        """Its columns in the row of the table, by name."""

    def hidden(self) -> list[str]:
        """The columns that only CSV and JSON have. By default these are the ends of intervals."""
        return [name for name in self.columns(list) if name.endswith(("_low", "_high"))]

    def widths(self) -> dict[str, float]:
        """For columns that may need many digits, the width of the interval which those digits must resolve."""
        return {}

    def about(self) -> list[str]:
        """The sentences above a printed table that explain its columns."""
        return []

    def lines(self) -> dict[str, str]:
        """Its lines in the summary, by their labels."""
        return {}

    def cells(self, usual_length: float) -> dict[str, str]:
        """Its cells in the table of periods, by their headings. The length of a usual period sets the unit of time."""
        return {}

    def footnotes(self) -> list[str]:
        """The sentences under the table of periods that explain its cells."""
        return []

    def counts(self) -> dict[str, float]:
        """What this period adds to each of the sums that stand under the table of periods, by their labels."""
        return {}

    def mark(self) -> RowMark | None:
        return None

    def highlight(self) -> Highlight | None:
        """What to plot. The last question that offers something is plotted."""
        return None

    def attributes(self) -> dict[str, Any]:
        """Its attributes in Python's `EstimateResult`. Dictionaries of the same name are merged."""
        return {}

    def warnings(self) -> list[Remark]:
        return []

    @property
    def digits(self) -> int:
        return DRAWN_DIGITS if self.inquiry.laws is None else EXACT_DIGITS

    @property
    def unit_of_time(self) -> str:
        return "days" if self.inquiry.points.calendar else "units of t"

    @property
    def is_about_the_future(self) -> bool:
        return self.inquiry.stretch.until > self.model.facts.span[1]

    def interval(self, low: str, high: str) -> str:
        return f"with {100 * self.question.confidence:g}% probability between {low} and {high}"

    def nearly_sure(self, figure: str) -> str:
        """The words for an interval that has shrunk to one figure, though the answer is not certain."""
        return f"{figure}, with at least {100 * self.question.confidence:g}% probability"

    def estimate(self, best: str, low: str, high: str) -> str:
        """A best estimate with its interval, or the one figure if there is no doubt about it."""
        if low == best == high and (self.inquiry.is_known or self.model.facts.holds_values):
            return best
        if low == high != best and self.model.facts.holds_values:
            return self.nearly_sure(low)
        return f"about {best}; {self.interval(low, high)}" if best else self.interval(low, high)

    def chance_in_words(self, chance: float, is_drawn: bool = True, noun: str = "") -> str:
        if self.inquiry.is_known:
            return "yes" if chance > 0.5 else "no"
        return percent(chance, is_drawn) + noun


class AtLevel(Finding):
    """A finding about one level. `past` describes the side of it that is asked about, and `suffix` ends its columns."""

    def __init__(self, inquiry: Inquiry, level: float) -> None:
        super().__init__(inquiry)
        self.level = self.topic = level
        self.past = f"{self.question.side} {level:.15g}"
        self.suffix = self.past.replace(" ", "_")

    @classmethod
    def asked_in(cls, inquiry: Inquiry) -> list[Self]:
        return [cls(inquiry, level) for level in dict.fromkeys(inquiry.question.level)]

    @property
    def is_worth_telling(self) -> bool:
        return self.inquiry.chance_of_passing(self.level) >= LEAST_CHANCE_TOLD
