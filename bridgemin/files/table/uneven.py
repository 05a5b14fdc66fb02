"""Rows with more or fewer fields than the table has. They are read, with a warning if their cells may have moved."""

import re

from bridgemin.files.columns.advice import BY_COLUMNS
from bridgemin.files.columns.column import Column
from bridgemin.files.columns.names import names_a_time
from bridgemin.files.table.layout import Layout
from bridgemin.files.table.rows import SPACE, is_text, is_value
from bridgemin.logbook import Logbook
from bridgemin.remarks import listed_lines


def may_be_shifted(fields: list[str], layout: Layout, last_chosen: int) -> bool:
    """Whether an uneven row's cells may have moved: right by an extra separator, or left by a blank between spaces."""
    if len(fields) < layout.width:
        lacking = layout.columns[len(fields) : layout.named or layout.width]
        return layout.separator == SPACE and len(fields) > last_chosen and not all(c.holds_words for c in lacking)
    misplaced = (
        is_value(field) if column.holds_words else is_text(field)
        for field, column in zip(fields[: layout.width], layout.columns, strict=False)
    )
    return is_value(fields[layout.width]) or any(misplaced)


def warn_of_shifted_rows(lines: list[int], layout: Layout, logbook: Logbook) -> None:
    if lines:
        cause = (
            f"the table has {layout.width} columns, but {len(lines):,} of its rows do not, so their time or value may "
            f"be read from the wrong field ({listed_lines(lines)})"
        )
        logbook.warn("uneven rows", cause, remedy="to skip a line, put a # before it")


def short_header(layout: Layout) -> str:
    """A description of a header that has fewer names than most rows have fields, or "" for any other header."""
    if not 0 < layout.named < layout.width:
        return ""
    return f"the header has {layout.named} names but the rows have {layout.width} fields"


def tell_of_a_short_header(
    layout: Layout, chosen: tuple[Column, ...], named: tuple[str, ...], logbook: Logbook
) -> None:
    """Report a short header. A likely shift of the columns is refused, unless the user has `named` them."""
    if not (cause := short_header(layout)):
        return
    only_words = all(column.holds_words or not column.sample for column in layout.columns[layout.named : layout.width])
    if not only_words and layout.separator == "," and _may_be_cut_at_a_comma(layout, chosen):
        cause += ", so a number may have been cut in two"
        remedy = "if numbers hold commas, put quotes round them or export with another separator"
        if not named:
            raise logbook.refusal("short header", cause, layout.top_line, (remedy, "; if not, ", *BY_COLUMNS))
        logbook.warn("short header", cause, layout.top_line, remedy)
    elif not only_words and not (named and all(map(str.isdigit, named))) and not names_a_time(layout.columns[0].name):
        remedy = "the names are matched from the left, so name a column by its number if that is wrong"
        logbook.warn("short header", cause, layout.top_line, remedy)
    else:
        logbook.note("short header", f"{cause}; the names are matched from the left", layout.top_line)


def _may_be_cut_at_a_comma(layout: Layout, chosen: tuple[Column, ...]) -> bool:
    """Whether a number such as 1,234.5 or 49,14 may have been split in two, in or before the last chosen column."""
    last = max(column.position for column in chosen)
    return any(
        all(re.fullmatch(r"[+-]?\d+", cell) for cell in left.sample) and all(cell[0].isdigit() for cell in right.sample)
        for left, right in zip(layout.columns[: last + 1], layout.columns[1:], strict=False)
    )
