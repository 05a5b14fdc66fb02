"""Fills the <<blanks>> of `template.tex`, which has the document's wording, with the results of a run."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path

from bridgemin.experiments.config.packaged import BEYOND
from bridgemin.outputs.files import content_of
from bridgemin.outputs.latex_text import escape
from bridgemin.outputs.report import Report
from bridgemin.outputs.view import view
from bridgemin.paper.report.pages import summary_line
from bridgemin.paper.report.tables import crossed, listed
from bridgemin.paper.verify.comparison import Comparison
from bridgemin.paper.verify.folders import REPORT
from bridgemin.paper.verify.result_tables import RowKey
from bridgemin.remarks import as_flag, once_each

TEMPLATE = Path(__file__).with_name("template.tex")
LISTED_SECTIONS = ("Example 3.1", "Section 3.2", "Section 4", "Figure 2", "Figure 3", "Figure 4")
APPENDIX_HEADING = r"\clearpage\section*{Appendix: past the paper}"
# The heading of each config of `configs/beyond` in the appendix, in order. Others follow under their own names.
BEYOND_HEADINGS = {
    "exact-brownian": "Tables 2 to 4 without simulation, with the best fixed times added",
    "exact-ou": "Table 5 without simulation",
    "eqp-limit": "The quotient eqp/rnd for many points",
    "eqp-fit": "Its limit: numerical evidence, not proof",
    "adaptive": "Adaptive search against eqp",
    "models": "Rougher and smoother paths",
}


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
    blanks |= {"appendix": appendix}

    def fill(match: re.Match[str]) -> str:
        blank = match[1]
        kind, _, stem = blank.partition(" ")
        if kind == "plot":
            return _plot(stem) if f"{stem}.pdf" in files else ""
        if kind == "input":
            return _input(stem) if f"{stem}.tex" in files else ""
        return blanks[blank]

    return re.sub(r"<<(.+?)>>", fill, TEMPLATE.read_text(encoding="utf-8"))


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


def _plot(stem: str) -> str:
    return rf"\plot{{{stem}.pdf}}"


def _input(stem: str) -> str:
    return rf"\input{{{stem}.tex}}"


def earlier_appendix(folder: Path) -> str:
    """The appendix of the folder's report, for a run that leaves `beyond/` alone. It is empty if a file is missing."""
    report = (content_of(folder / REPORT) or b"").decode(errors="replace")
    _, heading, rest = report.partition(APPENDIX_HEADING)
    appendix = heading + rest.rpartition("\n\\end{document}")[0]
    shown = re.findall(rf"\\(?:input|plot)\{{({BEYOND}/[^}}]+)\}}", appendix)
    return appendix if all((folder / name).is_file() for name in shown) else ""


def appendix_of(reports: Sequence[Report]) -> str:
    """The appendix of results that go past the paper. Its tables and figures are numbered from A1."""
    by_name = {report.name: report for report in reports}
    parts = [APPENDIX_HEADING]
    figures = tables = 0
    for name in dict.fromkeys([*BEYOND_HEADINGS, *by_name]):
        if name not in by_name:
            continue
        report = by_name[name]
        parts.append(rf"\subsection*{{{escape(BEYOND_HEADINGS.get(name, name))}}}")
        for key, stem in report.stems(report.figures):
            figures += 1
            shown = "The expected error" if key == "error-plot" else "The quotient of the expected errors"
            parts.append(
                _exhibit(
                    "exhibit",
                    f"Figure A{figures}",
                    [f"{shown} against the number of points"],
                    _plot(f"{BEYOND}/{stem}"),
                )
            )
        for key, stem in report.stems(report.tables):
            tables += 1
            caption = [report.tables[key].title, *view(report.tables[key]).about]
            parts.append(_exhibit("longexhibit", f"Table A{tables}", caption, _input(f"{BEYOND}/{stem}")))
        parts += [f"Warning: {escape(warning)}." for warning in once_each(report.warnings, as_flag)]
    return "\n\n".join(parts)


def _exhibit(command: str, label: str, sentences: Sequence[str], content: str) -> str:
    caption = " ".join(f"{sentence.removesuffix('.')}." for sentence in sentences)
    return rf"\{command}{{{label}}}{{{escape(caption)}}}{{{content}}}"
