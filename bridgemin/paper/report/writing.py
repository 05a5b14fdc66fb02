"""Fills the <<blanks>> of `template.tex` and `appendix.tex`, which have the report's wording, with a run's results."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path

from bridgemin.core.expected_error.error_law import ErrorLaw
from bridgemin.core.expected_error.kac import EQUIDISTANT_RATE, RANDOM_RATE
from bridgemin.core.strategies import equidistant, equiprobable
from bridgemin.experiments.config.packaged import BEYOND
from bridgemin.outputs.files import content_of
from bridgemin.outputs.latex_grid import row as latex_row
from bridgemin.outputs.latex_grid import tabular
from bridgemin.outputs.latex_text import escape, math
from bridgemin.outputs.report import Report
from bridgemin.paper.report.pages import summary_line
from bridgemin.paper.verify.comparison import Comparison
from bridgemin.paper.verify.folders import REPORT
from bridgemin.paper.verify.result_tables import RowKey
from bridgemin.remarks import as_flag, once_each

TEMPLATE = Path(__file__).with_name("template.tex")
APPENDIX = Path(__file__).with_name("appendix.tex")
LISTED_SECTIONS = ("Example 3.1", "Section 3.2", "Section 4", "Figure 2", "Figure 3", "Figure 4")
APPENDIX_HEADING = r"\clearpage\section*{Appendix: past the paper}"
# The sizes at which the report gives the exact figures of erratum 6.
SPREAD_SIZES = (2, 4, 8)
# The commands that show a file, with its suffix.
SHOWN_SUFFIXES = {"plot": "pdf", "input": "tex"}
# A function from the key of a comparison to the LaTeX that heads its row or its column.
Heading = Callable[[RowKey], str]


def report_document(
    comparisons: Sequence[Comparison], files: Collection[str], appendix: str, changes: Sequence[str]
) -> str:
    """The text of `report.tex`.

    Args:
        comparisons: The comparison with the paper.
        files: The names of the files that will lie beside the document. It refers to no others.
        appendix: The LaTeX of the results that go past the paper, from `appendix_of` or `earlier_appendix`.
        changes: The options with which this run departed from the packaged configs.
    """
    summary = summary_line(comparisons)
    if changes:
        summary += f" The captions describe the paper's experiments, but this run was made with {' '.join(changes)}."
    claim = next(found for found in comparisons if not found.key and found.section == "Table 5b")
    blanks = {name: _fitted(table) for name, table in _comparisons(comparisons).items()}
    blanks |= {"summary": escape(summary), "exception": escape(claim.exact or "not in this run")}
    blanks |= {"appendix": appendix, "known limit": f"{EQUIDISTANT_RATE / RANDOM_RATE:.6f}", "spreads": _spreads()}
    return _filled(TEMPLATE, blanks, files)


def _filled(template: Path, blanks: Mapping[str, str], files: Collection[str], folder: str = "") -> str:
    """The template with its blanks filled in. A plot or a table that is not among the `files` is left out."""

    def fill(match: re.Match[str]) -> str:
        command, _, stem = match[1].partition(" ")
        if command in SHOWN_SUFFIXES:
            name = f"{stem}.{SHOWN_SUFFIXES[command]}"
            return rf"\{command}{{{folder}{name}}}" if name in files else "(Not in this run.)"
        return blanks[match[1]]

    return re.sub(r"<<(.+?)>>", fill, template.read_text(encoding="utf-8"))


def _spreads() -> str:
    """The exact standard deviations of the errors of eqp and eqd on the paper's bridge, in words."""
    parts = []
    for n in SPREAD_SIZES:
        of_eqp, of_eqd = (ErrorLaw.of(1.0, strategy.points(n, 1.0)).std for strategy in (equiprobable, equidistant))
        parts.append(f"{of_eqp:.4f} for eqp and {of_eqd:.4f} for eqd at $n = {n}$")
    return "; ".join(parts)


def _comparisons(comparisons: Sequence[Comparison]) -> dict[str, str]:
    """The table of printed values beside ours for each section, under the name of its blank."""

    def of(section: str) -> list[Comparison]:
        return [found for found in comparisons if found.section == section]

    tables = {section.lower(): listed(of(section)) for section in LISTED_SECTIONS}
    tables["table 1"] = crossed(of("Table 1"), "", _method, lambda key: f"set {key['set']}")
    columns = {"Table 2": _on_bridge, "Table 3": _on_bridge, "Table 4": _strategy, "Table 5a": _ou, "Table 5b": _ou}
    for section, column in columns.items():
        # The comparison with the paper's claim about Table 5b is not a cell of that table, and has no key.
        cells = [found for found in of(section) if found.key]
        tables[section.lower()] = crossed(cells, "$n$", lambda key: str(key["n"]), column)
    return tables


def _method(key: RowKey) -> str:
    return f"error of {key['method']}" if "method" in key else "result"


def _strategy(key: RowKey) -> str:
    return f"{key['strategy']}/{key['baseline']}" if "baseline" in key else str(key["strategy"])


def _on_bridge(key: RowKey) -> str:
    return f"{_strategy(key)}, to $(1, {key['x1']})$"


def _ou(key: RowKey) -> str:
    return rf"$\beta = {key['beta']:g}$, $\sigma^2 = {key['sigma2']:g}$"


def _fitted(table: str) -> str:
    return f"\\fitted{{%\n{table}}}"


def earlier_appendix(folder: Path) -> str:
    """The appendix of the folder's report, for a run that leaves `beyond/` alone. It is empty if a file is missing."""
    report = (content_of(folder / REPORT) or b"").decode(errors="replace")
    _, heading, rest = report.partition(APPENDIX_HEADING)
    appendix = heading + rest.rpartition("\n\\end{document}")[0]
    shown = re.findall(rf"\\(?:input|plot)\{{({BEYOND}/[^}}]+)\}}", appendix)
    return appendix if all((folder / name).is_file() for name in shown) else ""


def appendix_of(reports: Sequence[Report]) -> str:
    """The appendix of results that go past the paper, with each run's warnings under its tables."""
    files = [name for report in reports for name in report.file_names()]
    warnings = {
        f"warnings {report.name}": "\n\n".join(
            f"Warning: {escape(one)}." for one in once_each(report.logbook.warnings, as_flag)
        )
        for report in reports
    }
    return APPENDIX_HEADING + "\n" + _filled(APPENDIX, warnings, files, folder=f"{BEYOND}/")


def listed(comparisons: Sequence[Comparison]) -> str:
    """A tabular with one row for each comparison."""
    sources = _sources(comparisons)
    rows = [[_cell_name(found), *(_value(found, source) for source in sources)] for found in comparisons]
    return tabular("l" + "r" * len(sources), [latex_row(["", *sources])], rows)


def crossed(comparisons: Sequence[Comparison], corner: str, row: Heading, column: Heading) -> str:
    """A tabular with the paper's rows and columns. Each cell has the printed value above ours and the exact one."""
    cells = {(row(found.key), column(found.key)): found for found in comparisons}
    rows = list(dict.fromkeys(label for label, _ in cells))
    columns = list(dict.fromkeys(label for _, label in cells))
    blocks = []
    for row_label in rows:
        block: list[list[str]] = []
        for source in _sources(comparisons):
            values = [_value(cells.get((row_label, label)), source) for label in columns]
            block.append(["" if block else row_label, rf"\emph{{{source}}}", *values])
        blocks.append(block)
    return tabular("ll" + "c" * len(columns), [latex_row([corner, "", *columns])], *blocks)


def _cell_name(found: Comparison) -> str:
    """The cell's name in LaTeX, with a true minus sign before each negative number."""
    return escape(found.cell).replace(" -", " $-$")


def _sources(comparisons: Sequence[Comparison]) -> list[str]:
    if any(found.exact for found in comparisons):
        return ["paper", "ours", "exact"]
    return ["paper", "ours"]


def _value(found: Comparison | None, source: str) -> str:
    if found is None:
        return ""
    value = {"paper": found.printed, "ours": found.ours, "exact": found.exact}[source]
    text = math("0" if value == "0.000e+00" else value)
    if source == "ours" and found.problems:
        return rf"{text} \textbf{{fails}}"
    if source == "paper" and found.erratum:
        return rf"{text}\rlap{{$^\dagger$}}"
    return text
