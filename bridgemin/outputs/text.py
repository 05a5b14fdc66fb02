"""Tables as text: for the terminal, as Markdown, as HTML, as CSV and as JSON.

pandas and tabulate are imported only where they are used, since a report of plain sentences needs neither.
"""

import json
import re
from collections.abc import Sequence
from html import escape
from itertools import takewhile
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from bridgemin.outputs.report import Report, Table
from bridgemin.outputs.view import view
from bridgemin.remarks import as_flag, once_each, printable

if TYPE_CHECKING:
    import pandas as pd

# NumPy's letters for floats, signed and unsigned integers, and booleans.
KINDS_WITHOUT_TEXT = "fiub"
FORMULA_START = re.compile(r"\s*[=+\-@]")
# An underscore inside a word, as in t_left, starts no emphasis.
MARKDOWN_SYNTAX = re.compile(r"[\\`*|<>\[\]$&~#]|\b_|_\b")
# What would start a list or a rule at the start of a line. The mark after the first group is escaped.
MARKDOWN_BLOCK = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+](?:[- ]|$)))")


class Printout(NamedTuple):
    """What goes to standard output, and the names of the tables that its format leaves out."""

    text: str
    left_out: Sequence[str] = ()


class NamedTable(NamedTuple):
    """A table with its key in its report, such as "histogram", and its full name, such as "figure2-histogram"."""

    key: str
    name: str
    table: Table


def grid(header: Sequence[str], rows: list[list[str]], numeric: Sequence[bool], style: str) -> str:
    """Set cells in aligned columns, with numbers to the right. `style` is one of tabulate's table formats."""
    from tabulate import tabulate

    alignments = ["right" if is_numeric else "left" for is_numeric in numeric]
    # tabulate would otherwise parse our strings again, and turn "0.500" into 0.5.
    return tabulate(rows, header, tablefmt=style, disable_numparse=True, colalign=alignments if rows else None)


def as_terminal(table: Table) -> str:
    """The title, the lines about the table, and its rounded cells."""
    seen = view(table)
    lines = [printable(table.title), *seen.about]
    if seen.rows:
        lines += ["", grid(seen.header, seen.rows, seen.numeric, "simple")]
    return "\n".join(lines).rstrip() + "\n"


def markdown_text(text: str) -> str:
    """Any text as Markdown that shows it unchanged."""
    return MARKDOWN_BLOCK.sub(r"\1\\", MARKDOWN_SYNTAX.sub(r"\\\g<0>", printable(text).lstrip()))


def as_markdown(table: Table) -> str:
    """What the terminal shows, as a Markdown table."""
    seen = view(table)
    header = [markdown_text(name) for name in seen.header]
    rows = [[markdown_text(cell) for cell in row] for row in seen.rows]
    about = "".join(f"- {markdown_text(line)}\n" for line in seen.about)
    return (
        f"**{markdown_text(table.title)}**\n\n{about}\n{grid(header, rows, seen.numeric, 'pipe') if header else ''}\n"
    )


def as_html(table: Table) -> str:
    """What the terminal shows, as HTML for a notebook. tabulate escapes the cells."""
    seen = view(table)
    about = "".join(f"<br>{escape(line)}" for line in seen.about)
    return (
        f"<p><b>{escape(printable(table.title))}</b>{about}</p>\n{grid(seen.header, seen.rows, seen.numeric, 'html')}"
    )


def as_csv(frame: "pd.DataFrame") -> str:
    """Every row and column, at full precision."""
    frame = frame.copy(deep=False)
    for name in frame:
        if frame[name].dtype.kind not in KINDS_WITHOUT_TEXT:
            cells = frame[name].astype(object)
            frame[name] = cells.map(_spreadsheet_safe, na_action="ignore")
    return frame.to_csv(index=False, lineterminator="\n")


def _spreadsheet_safe(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula. Numbers are left as they are."""
    if not isinstance(cell, str):
        return cell
    text = printable(cell)
    return f"'{text}" if FORMULA_START.match(text) else text


def render(reports: Sequence[Report], form: str) -> Printout:
    """The reports in the format that --format names."""
    if form in ("table", "markdown"):
        return Printout(_for_reading(reports, form))
    tables = [named for report in reports for named in _printed_tables(report)]
    if not tables:
        return Printout("")
    if form == "json":
        return Printout(_as_json(tables))
    if form == "csv":
        return _main_tables_as_csv(reports, tables)
    from bridgemin.outputs.latex import as_latex

    return Printout("\n".join(as_latex(named.table) for named in tables))


def _printed_tables(report: Report) -> list[NamedTable]:
    stems = report.stems(report.tables)
    return [NamedTable(key, stem, report.tables[key]) for key, stem in stems if key not in report.unprinted]


def _for_reading(reports: Sequence[Report], form: str) -> str:
    """One block for each table or summary. Where several reports are printed, each block is headed by its name."""
    blocks: list[tuple[str, str]] = []
    for report in reports:
        if form == "markdown":
            if sentences := _sentences_as_markdown(report):
                blocks.append((report.name, sentences))
            blocks += [(named.name, as_markdown(named.table)) for named in _printed_tables(report)]
        elif report.summary:
            blocks.append((report.name, "".join(f"{printable(line)}\n" for line in report.summary)))
        else:
            blocks += [(named.name, as_terminal(named.table)) for named in _printed_tables(report)]
    if len(reports) == 1:
        return "\n".join(text for _, text in blocks)
    heading = "### {}\n\n" if form == "markdown" else "== {} ==\n"
    return "\n".join(heading.format(name) + text for name, text in blocks)


def _sentences_as_markdown(report: Report) -> str:
    """The summary's opening lines as a list. What follows a blank line, or repeats a title, is in the tables."""
    titles = {table.title for table in report.tables.values()}
    lines = (" ".join(line.split()) for line in takewhile(bool, report.summary) if line not in titles)
    return "".join(f"- {markdown_text(line)}\n" for line in lines)


def _as_section(table: Table) -> str:
    _, _, body = as_markdown(table).partition("\n")
    return f"## {markdown_text(table.title)}\n{body}".rstrip()


def as_page(report: Report, source: str, command: str) -> str:
    """A Markdown page to hand over: the answer, the warnings, the evidence, the plot and the command."""
    answer, *evidence = map(_as_section, report.sections() if report.sections else report.tables.values())
    parts = [f"# {markdown_text(source)}", answer]
    if warnings := once_each(report.logbook.warnings, as_flag):
        parts += ["## Warnings", "\n".join(f"- {markdown_text(warning)}" for warning in warnings)]
    parts += evidence
    parts += [f"![The plot]({stem}.png)" for _, stem in report.stems(report.figures)]
    return "\n\n".join([*parts, "Made by:", f"    {printable(command)}"]) + "\n"


def _main_tables_as_csv(reports: Sequence[Report], tables: list[NamedTable]) -> Printout:
    """The first table as CSV, stacked with the other reports' main tables of the same key. The rest are left out."""
    import pandas as pd

    main_key = tables[0].key
    report_names = {report.name for report in reports}
    frames = []
    left_out = []
    for key, name, table in tables:
        if key != main_key or name not in report_names:
            left_out.append(name)
        elif len(reports) > 1:
            frames.append(table.frame.assign(name=name))
        else:
            frames.append(table.frame)
    return Printout(as_csv(pd.concat(frames, ignore_index=True)), left_out)


def _as_json(tables: list[NamedTable]) -> str:
    entries = []
    for _, name, table in tables:
        # JSON has no NaN and no infinity, so both become null.
        cells = table.frame.astype(object)
        representable = cells.notna() & ~cells.isin([-inf, inf])
        rows = cells.where(representable, None).to_dict("records")
        entries.append({"name": name, "title": table.title, "about": table.about, "rows": rows})
    return json.dumps(entries, indent=1, allow_nan=False) + "\n"
