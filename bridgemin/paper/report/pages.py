"""The comparison with the paper in words: for the terminal, and as the README of a results folder."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from bridgemin.outputs.files import content_of
from bridgemin.outputs.report import Report
from bridgemin.outputs.text import as_markdown, grid, markdown_text
from bridgemin.paper.verify.comparison import CELL_FALSE_ALARMS, Comparison, count_tests
from bridgemin.paper.verify.folders import REPORT
from bridgemin.remarks import as_flag, once_each

README = "README.md"
# Each section of the paper, in its order, with the files that reproduce it.
SECTIONS = {
    "Figure 1": ["figure1.png"],
    "Example 3.1": ["example3.1.csv", "example3.1b.csv"],
    "Section 3.2": ["section3.2a.csv", "section3.2a-pairs.csv", "section3.2b.csv", "section3.2b-pairs.csv"],
    "Table 1": ["table1.csv", "table1-costs.csv"],
    "Section 4": ["section4.csv", "section4-set1.csv"],
    "Figure 2": ["figure2.csv", "figure2-histogram.csv", "figure2.png"],
    "Table 2": ["table2.csv"],
    "Table 3": ["table3.csv"],
    "Table 4": ["table4.csv", "table4-quotients.csv"],
    "Table 5a": ["table5a.csv"],
    "Table 5b": ["table5b.csv"],
    "Figure 3": ["figure3.csv", "figure3.png"],
    "Figure 4": ["figure4.csv", "figure4.png"],
}


# The lines that the first release wrote in its README and the current one does not.
RETIRED_LINES = {
    "[example3.1.csv](example3.1.csv)",
    "These 334 statistical tests share a family-wise level of 0.1%. Every CSV has a LaTeX",
    "twin and every PNG a PDF. `manifest.json` has the configs, seeds and versions.",
}


def is_an_earlier_page(folder: Path, new: str) -> bool:
    """Whether the folder's README is ours and says nothing that the new one does not, so that it may be replaced.

    The first release did not record its pages in the manifest, so they can be known only by their content.
    """
    old_lines, new_lines = (content_of(folder / README) or b"").decode(errors="replace").splitlines(), new.splitlines()
    return old_lines[:1] == new_lines[:1] and set(old_lines) <= set(new_lines) | RETIRED_LINES


def summary_line(comparisons: Sequence[Comparison]) -> str:
    counts = Counter(comparison.verdict for comparison in comparisons)
    return (
        f"Of {len(comparisons)} comparisons with the paper, {counts['agrees']} agree, "
        f"{counts['erratum']} show known errata and {counts['FAILS']} fail."
    )


def comparison_page(comparisons: Sequence[Comparison]) -> str:
    """The README of a folder of results."""
    parts = [
        "# The paper beside this run",
        f"Written by `bridgemin reproduce`. {summary_line(comparisons)}",
        "Deterministic values must agree to the printed digits. Simulated values must agree with the paper's\n"
        "within joint sampling error, and with the exact value within our own; intervals must also agree in width.\n"
        f"A correct run fails one of these {count_tests(comparisons)} statistical tests with a chance of about "
        f"{CELL_FALSE_ALARMS:.2%}.\n"
        "`bridgemin verify` repeats them, and also tests many cells at once.",
        f"Every CSV has a LaTeX twin and every PNG a PDF. [{REPORT}]({REPORT}) sets them all in one document.\n"
        "`manifest.json` has the configs, seeds and versions.",
    ]
    for section, files in SECTIONS.items():
        parts.append(f"## {section}")
        if links := [f"[{name}]({name})" for name in files if name.endswith(".csv")]:
            parts.append(" ".join(links))
        parts += [f"![{section}]({name})" for name in files if name.endswith(".png")]
        if own := [comparison for comparison in comparisons if comparison.section == section]:
            parts.append(_comparisons_table(own))
    return "\n\n".join(parts) + "\n"


def _comparisons_table(comparisons: Sequence[Comparison]) -> str:
    if any(comparison.exact for comparison in comparisons):
        header = ["cell", "paper", "simulated", "exact", "verdict"]
        rows = [[found.cell, found.printed, found.ours, found.exact, _verdict(found)] for found in comparisons]
    else:
        header = ["cell", "paper", "ours", "verdict"]
        rows = [[found.cell, found.printed, found.ours, _verdict(found)] for found in comparisons]
    return grid(header, rows, [False] * len(header), "pipe")


def _verdict(found: Comparison) -> str:
    reason = "; ".join(found.problems) or found.erratum
    return f"**{found.verdict}**: {markdown_text(reason)}" if reason else found.verdict


def beyond_page(reports: Sequence[Report]) -> str:
    """The README of the subfolder of results that go past the paper."""
    parts = ["# Past the paper", "Written by `bridgemin reproduce --all`, from the configs in `configs/beyond`."]
    for report in reports:
        parts.append(f"## {report.name}")
        parts += [f"![{key}]({stem}.png)" for key, stem in report.stems(report.figures)]
        for key, stem in report.stems(report.tables):
            parts += [as_markdown(report.tables[key]).rstrip(), f"[{stem}.csv]({stem}.csv)"]
        parts += [f"> Warning: {markdown_text(warning)}" for warning in once_each(report.logbook.warnings, as_flag)]
    return "\n\n".join(parts) + "\n"
