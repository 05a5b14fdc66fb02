"""Odd labels: a few rows whose label differs from the usual one, such as calibrations among a sensor's values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Floats, Ints
from bridgemin.errors import quoted
from bridgemin.remarks import Place, Remark, Setting, Words

# What a label says: that its row is invalid or of another series, or that the true value is below or above it.
Meaning = Literal["invalid", "other series", "below", "above", "unknown"]


@dataclass(frozen=True)
class OddLabels:
    """The rows of one column that do not have its usual label.

    Attributes:
        column: The column, as messages name it.
        usual: The label of all the other rows.
        usual_rows: The number of rows with the usual label.
        handle: What an option calls the column.
        lines: The lines of the odd rows, in rising order.
        codes: For each odd row, the position of its label in `names`.
        meanings: What each of the `names` says.
    """

    column: str
    usual: str
    usual_rows: int
    handle: str
    lines: Ints
    codes: NDArray[np.int32]
    names: Sequence[str]
    meanings: Sequence[Meaning]

    def warnings(self, x: Floats, lines: Ints, maximum: bool, origin: Place, stretch: str = "") -> list[Remark]:
        """A warning if only odd rows reach the extreme of `x`. `stretch` says in words which stretch `x` covers."""
        extreme, value = ("maximum", x.max()) if maximum else ("minimum", x.min())
        deciding = lines[x == value]
        rows = np.minimum(self.lines.searchsorted(deciding), len(self.lines) - 1)
        if np.any(self.lines[rows] != deciding):
            return []
        code, total = self.codes[rows[0]], self.usual_rows + len(self.lines)
        usual = quoted(self.usual) if self.usual else "nothing"
        cause = (
            f"{value:.15g} decides the {extreme}{stretch}, but its row has {quoted(self.names[code])} in the column "
            f"{self.column}, where {self.usual_rows:,} of the {total:,} rows have {usual}"
        )
        remedy: Words = "check what that label means"
        if self.meanings[code] == "invalid":
            # Invalid rows have been warned of already, whatever their values.
            return []
        if self.meanings[code] == ("above" if maximum else "below"):
            remedy = f"the truth may be {'higher' if maximum else 'lower'} still, which the answer does not allow for"
        elif self.meanings[code] == "other series":
            dropped = [own for own in np.unique(self.codes) if self.meanings[own] in ("invalid", "other series")]
            kept = [self.usual, *(self.names[own] for own in np.unique(self.codes) if own not in dropped)]
            left = x[~np.isin(lines, self.lines[np.isin(self.codes, dropped)])]
            remedy = advice_to_leave_out(left, self.handle, kept)
        return [Remark(f"odd label at the {extreme}", cause, remedy, origin._replace(line=int(deciding[0])))]


def advice_to_leave_out(left: Floats, column: str, kept: Sequence[str]) -> Words:
    """Advice to keep only the rows with the labels `kept`, whose values are `left`."""
    return f"without such rows {range_left(left)}: give ", keeping(column, kept)


def range_left(x: Floats) -> str:
    """The range of the remaining values in words, to show what leaving rows out would do to the answer."""
    if not len(x):
        return "there is no reading"
    return f"the lowest reading is {x.min():.15g} and the highest {x.max():.15g}"


def keeping(column: str, labels: Sequence[str]) -> Setting:
    conditions = [f"{column}={label}" for label in labels]
    return Setting("where", conditions if len(conditions) > 1 else conditions[0])
