"""The colours, labels and drawing helpers that several figures share."""

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from bridgemin.core.base import Floats
from bridgemin.remarks import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure

    Canvas = Figure
else:
    Axes = Canvas = Any


# Okabe and Ito's colours, which most colour-blind readers can tell apart.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
PINK = "#CC79A7"
SKY = "#56B4E9"
# The largest number of points drawn in a line: about two for each pixel across a plot.
MOST_DRAWN = 2000
# The largest number of points that get a large marker each.
MOST_MARKED = 200
# The largest number of bars drawn separately. More are too narrow to have edges, and become one filled outline.
MOST_SEPARATE_BARS = 60
# The number of characters that fit across a plot.
LONGEST_LABEL = 100


def plain_text(text: str) -> str:
    """Users' text as a label that Matplotlib shows unchanged."""
    label = printable(text)[:LONGEST_LABEL]
    if label.startswith("_"):
        # A leading underscore would hide a line from the legend.
        label = f" {label}"
    # Dollar signs would start mathematics.
    return label.replace("$", r"\$")


def thin(t: NDArray[Any], values: Floats) -> tuple[NDArray[Any], Floats]:
    """Thin a long series to the lowest and the highest of each run of points, which draws the same picture."""
    if len(values) <= MOST_DRAWN:
        return t[: len(values)], values
    cuts = np.linspace(0, len(values), MOST_DRAWN // 2 + 1).astype(int)
    positions = [0, len(values) - 1]
    for start, end in pairwise(cuts):
        run = values[start:end]
        positions += [start + run.argmin(), start + run.argmax()]
    kept = np.unique(positions)
    return t[kept], values[kept]


def bars(axes: Axes, edges: NDArray[Any], heights: Floats, **style: Any) -> None:
    """Draw a bar between each pair of neighbouring edges. `style` goes to Matplotlib."""
    if len(heights) <= MOST_SEPARATE_BARS:
        axes.bar(edges[:-1], heights, np.diff(edges), align="edge", edgecolor="white", linewidth=0.8, **style)
    else:
        starts, tops = thin(edges, heights)
        axes.fill_between(np.append(starts, edges[-1]), np.append(tops, tops[-1]), step="post", lw=0.8, **style)
