"""The command line's reader of data files, for Python."""

import os
import re
from inspect import Parameter, signature
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bridgemin.errors import warn_of
from bridgemin.files.arrays import as_series
from bridgemin.files.reader import read_file
from bridgemin.options import DIALECT_KEYS, Dialect, only_these

if TYPE_CHECKING:
    import pandas as pd


def read_points(path: str | os.PathLike[str], **options: Any) -> "pd.Series[float]":
    """Read a series from a data file, as the command line does.

    The separator, the header and the way that numbers and dates are written are found from the file. Where it could
    mean two things, the error names the argument that settles it. Skipped rows and suspect values give a
    `BridgeminWarning`. `missing` and `where` may be lists, and `where` also a dict such as `{"station": "A"}`.

    Args:
        path: A text or JSON file, packed or not, or a workbook.
        <options>

    Returns:
        The values in order of time, named after their column. The index holds dates if the file does, and durations
        if it has only times of day or `step` is one. `attrs["notes"]` lists what the command line prints as notes.

    Raises:
        ValueError: The file cannot be read, or could mean two things.
    """
    points = read_file(Path(path), Dialect.among(only_these(options, *DIALECT_KEYS)))
    warn_of(points.warnings)
    return as_series(points)


def _spell_out_the_options(function: Any) -> None:
    """Put the options into the function's signature and docstring, for help() and for completion in a notebook."""
    keywords = [Parameter(name, Parameter.KEYWORD_ONLY, default=None) for name in DIALECT_KEYS]
    declared = signature(function)
    function.__signature__ = declared.replace(parameters=[declared.parameters["path"], *keywords])
    # Python 3.13 takes the indentation out of docstrings, and -OO the docstrings themselves.
    if found := re.search("( *)<options>", function.__doc__ or ""):
        lines = [
            f"{found[1]}{name}: {option.help}" + (f" One of {', '.join(option.choices)}." if option.choices else "")
            for name, option in Dialect.declared().items()
        ]
        function.__doc__ = function.__doc__.replace(found[0], "\n".join(lines))


_spell_out_the_options(read_points)
