"""A figure as files, or as a Matplotlib figure for Python."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.dates import ConciseDateFormatter
from matplotlib.figure import Figure as Canvas
from matplotlib.layout_engine import ConstrainedLayoutEngine

from bridgemin.errors import UserError
from bridgemin.outputs.files import is_one_of, write_files
from bridgemin.outputs.report import FIGURE_FORMATS, Figure

STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "date.converter": "concise",
    "legend.frameon": False,
    # TrueType, since many publishers refuse Matplotlib's usual Type 3 fonts.
    "pdf.fonttype": 42,
    "savefig.dpi": 130,
    # Without a fixed salt, the identifiers in an SVG file are random.
    "svg.hashsalt": "bridgemin",
}
# A style cannot set the time zone or the epoch. Plots get local clock times, which any zone but UTC would shift.
CLOCK: dict[Any, str] = {"timezone": "UTC"}
# The epoch decides how finely dates are resolved. Matplotlib fixes it for the whole process on first use, so a figure
# for Python must leave it to the user.
EPOCH: dict[Any, str] = {"date.epoch": mpl.rcParamsDefault["date.epoch"]}
SIZE_IN_INCHES = (7, 4)
# Without the date and the software's version, the same figure gives the same bytes.
METADATA: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None},
    "svg": {"Date": None, "Creator": None},
}


@contextmanager
def _our_style() -> Iterator[None]:
    """Apply bridgemin's style, whatever the user's matplotlibrc says."""
    with mpl.style.context(["default", STYLE]), mpl.rc_context(CLOCK), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        yield


def draw_figure(figure: Figure) -> Canvas:
    """The plot as a Matplotlib figure. Its axes keep our style and time zone wherever it is later shown or saved."""
    with _our_style():
        canvas = Canvas(figsize=SIZE_IN_INCHES, layout="constrained")
        figure.draw(canvas)
        _pin_time_zone(canvas)
    return canvas


def _pin_time_zone(canvas: Canvas) -> None:
    """Fix the time zone of date labels. They would look it up only when shown, which may be outside our style."""
    for axes in canvas.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_major_formatter(), ConciseDateFormatter):
                axis.set_major_formatter(ConciseDateFormatter(axis.get_major_locator(), tz=CLOCK["timezone"]))


def render_figure(figure: Figure, formats: Sequence[str] = FIGURE_FORMATS) -> dict[str, bytes]:
    """The content of the plot's file in each format."""
    files = {}
    with mpl.rc_context(EPOCH), _our_style():
        canvas = draw_figure(figure)
        # The layout is settled once. With a layout engine, each format would first draw the whole figure for nothing.
        canvas.set_dpi(mpl.rcParams["savefig.dpi"])
        ConstrainedLayoutEngine().execute(canvas)
        canvas.set_layout_engine(None)
        for name in formats:
            content = io.BytesIO()
            canvas.savefig(content, format=name, metadata=METADATA[name])
            files[name] = content.getvalue()
    return files


def save_figure(figure: Figure, path: Path, inputs: Sequence[Path] = ()) -> None:
    """Write one file, in the format that its name ends in. It may replace any file but the command's `inputs`."""
    if is_one_of(path, inputs):
        raise UserError(f"{path}: the plot would overwrite the input; give it another name")
    name = path.suffix.lower().removeprefix(".")
    if name not in METADATA:
        raise UserError(f"{path}: the name of a plot must end in .png, .pdf or .svg")
    write_files({path: render_figure(figure, [name])[name]})
