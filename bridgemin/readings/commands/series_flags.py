"""The flags that name the files and columns of a series and of its guide."""

from collections.abc import Mapping
from typing import Any

import click

data_file = click.argument("file", type=click.Path(allow_dash=True))
guide_value = click.option("--guide-value", metavar="COLUMN", help="The guide's column, in that file or else in FILE.")
by = click.option("--by", metavar="COLUMN", help="Answer for each value of this column, in one table.")


def with_guide_in_place(given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments with `guide` set to the main file if --guide-value is given without --guide."""
    is_beside = given["guide"] is None and given["guide_value"] is not None
    return {**given, "guide": given["file"] if is_beside else given["guide"]}
