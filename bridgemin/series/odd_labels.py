"""A few rows with a label of their own in some column, as calibrations have among a sensor's values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Floats, Ints
from bridgemin.errors import quoted
from bridgemin.remarks import Place, Remark, Setting


@dataclass(frozen=True)
class OddLabels:
    """Those of one column.

    Attributes:
        column: The column, as messages name it.
        usual: The label of all the other rows.
        usual_rows: How many have it.
        only_usual: The option that keeps only them.
        lines: The lines of the odd rows, in rising order.
        codes: For each of those, the position of its label in `names`.
    """

    column: str
    usual: str
    usual_rows: int
    only_usual: Setting
    lines: Ints
    codes: NDArray[np.int32]
    names: Sequence[str]

    def doubts(self, x: Floats, lines: Ints, maximum: bool, origin: Place, stretch: str = "") -> list[Remark]:
        """A warning if only odd rows reach the extreme of these values. `stretch` says in words which they are."""
        extreme, value = ("maximum", x.max()) if maximum else ("minimum", x.min())
        deciding = lines[x == value]
        rows = np.minimum(self.lines.searchsorted(deciding), len(self.lines) - 1)
        if np.any(self.lines[rows] != deciding):
            return []
        label, total = self.names[self.codes[rows[0]]], self.usual_rows + len(self.lines)
        usual = quoted(self.usual) if self.usual else "nothing"
        cause = (
            f"{value:.15g} decides the {extreme}{stretch}, but its row has {quoted(label)} in the column "
            f"{self.column}, where {self.usual_rows:,} of the {total:,} rows have {usual}"
        )
        remedy = ("to read only those, give ", self.only_usual)
        return [Remark(f"odd label at the {extreme}", cause, remedy, origin._replace(line=int(deciding[0])))]
