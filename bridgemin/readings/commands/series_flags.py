"""The flags that name the files and columns of a series and of its guide or its example."""

from collections.abc import Mapping
from typing import Any

import click

from bridgemin.shell.flags import together

data_file = click.argument("file", type=click.Path(allow_dash=True))
second_columns = together(
    click.option("--guide-value", metavar="COLUMN", help="The guide's column, in that file or else in FILE."),
    click.option("--like-value", metavar="COLUMN", help="The example's column."),
)
by = click.option("--by", metavar="COLUMN", help="Answer for each value of this column, in one table.")


def with_guide_in_place(given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments with `guide` set to the main file if --guide-value is given without --guide."""
    is_beside = given["guide"] is None and given["guide_value"] is not None
    return {**given, "guide": given["file"] if is_beside else given["guide"]}
