"""What `verify` reports, and the three forms in which it prints that."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePosixPath
from typing import Literal, get_args
from xml.etree import ElementTree

from bridgemin.paper.verify.comparison import Comparison
from bridgemin.remarks import counted, printable, some_of

# "erratum" means that a known error of the paper shows as expected, and "skipped" that there was nothing to compare.
Status = Literal["passed", "failed", "erratum", "skipped"]
MOST_MISSING_LISTED = 8
# One wrong setting can change every cell of a file.
MOST_PROBLEMS_LISTED = 3


@dataclass(frozen=True)
class Check:
    """One thing that was checked. Each message is a whole line, which names the place and the cause."""

    group: str
    name: str
    status: Status
    messages: Sequence[str] = ()
    printed: str | None = None
    ours: str | None = None
    exact: str | None = None
    # The smallest p-value of its statistical tests.
    p_value: float | None = None

    @classmethod
    def of_problems(cls, group: str, name: str, problems: Sequence[str]) -> "Check":
        if len(problems) > MOST_PROBLEMS_LISTED + 1:
            problems = [*problems[:MOST_PROBLEMS_LISTED], f"{name}: and {len(problems) - MOST_PROBLEMS_LISTED:,} more"]
        return cls(group, name, "failed" if problems else "passed", problems)

    @classmethod
    def of_comparison(cls, group: str, comparison: Comparison) -> "Check":
        status: Status = "passed"
        messages = []
        if comparison.problems:
            status, messages = "failed", [comparison.failure()]
        elif comparison.erratum:
            status, messages = "erratum", [comparison.erratum_line()]
        return cls(
            group,
            f"{comparison.section}, {comparison.cell}",
            status,
            messages,
            printed=comparison.printed or None,
            ours=comparison.ours or None,
            exact=comparison.exact or None,
            p_value=min(comparison.p_values.values(), default=None),
        )


@dataclass
class Verification:
    """All checks of one run of `verify`, and the sentences that sum them up."""

    checks: list[Check] = field(default_factory=list)
    summary: list[str] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return not any(check.status == "failed" for check in self.checks)

    def __add__(self, other: "Verification") -> "Verification":
        return Verification(self.checks + other.checks, self.summary + other.summary)

    def report_missing(self, group: str, folder: Path, names: Sequence[str], partial: bool) -> None:
        """Report in one line all the files that a folder never had. That is a failure unless the check is `partial`."""
        if not names:
            return
        # A table's CSV and LaTeX, and a plot's PNG and PDF, count as one result.
        stems = Counter(str(PurePosixPath(name).with_suffix("")) for name in names)
        results = [stem for stem, count in stems.items() if count > 1]
        results += [name for name in names if str(PurePosixPath(name).with_suffix("")) not in results]
        missing = f"{folder} lacks {counted(len(names), 'file')}: {some_of(results, MOST_MISSING_LISTED)}"
        if partial:
            self.summary.append(f"Not checked, since {missing}")
        else:
            problem = f"{missing}; --partial checks only what is there"
            self.checks.append(Check.of_problems(group, f"files of {folder}", [problem]))

    def messages(self, status: Status) -> list[str]:
        return [message for check in self.checks if check.status == status for message in check.messages]

    def as_text(self, with_errata: bool) -> str:
        failures = self.messages("failed")
        lines = [f"FAIL {failure}" for failure in failures]
        if with_errata:
            lines += [f"Erratum: {erratum}" for erratum in self.messages("erratum")]
        lines += self.summary
        lines.append("Passed." if self.passed else f"FAILED: {counted(len(failures), 'problem')}.")
        return "".join(f"{printable(line)}\n" for line in lines)

    def as_json(self) -> str:
        counts = Counter(check.status for check in self.checks)
        document = {
            "passed": self.passed,
            "summary": self.summary,
            "counts": {status: counts[status] for status in get_args(Status)},
            "checks": [asdict(check) for check in self.checks],
        }
        return json.dumps(document, indent=1, allow_nan=False) + "\n"

    def as_junit(self) -> str:
        """JUnit XML, with a test suite for each group and a test case for each check. An erratum passes."""
        root = ElementTree.Element("testsuites", _junit_counts(self.checks), name="bridgemin verify")
        for group in dict.fromkeys(check.group for check in self.checks):
            members = [check for check in self.checks if check.group == group]
            # Jenkins' schema allows this count on a suite, but not on the root.
            skipped = str(sum(check.status == "skipped" for check in members))
            suite = ElementTree.SubElement(root, "testsuite", _junit_counts(members), skipped=skipped, name=group)
            suite.extend([_junit_case(check) for check in members])
        ElementTree.indent(root)
        # ASCII with character references is right whatever the encoding of standard output.
        content: bytes = ElementTree.tostring(root, encoding="us-ascii", xml_declaration=True)
        return content.decode() + "\n"


def _junit_counts(checks: Sequence[Check]) -> dict[str, str]:
    failures = sum(check.status == "failed" for check in checks)
    return {"tests": str(len(checks)), "failures": str(failures), "errors": "0"}


def _junit_case(check: Check) -> ElementTree.Element:
    case = ElementTree.Element("testcase", classname=f"bridgemin.{check.group}", name=printable(check.name))
    # XML cannot hold control characters, which the name of a file or a cell can.
    lines = [printable(message) for message in check.messages]
    if check.status == "failed":
        ElementTree.SubElement(case, "failure", message=lines[0]).text = "\n".join(lines)
    elif check.status == "skipped":
        ElementTree.SubElement(case, "skipped", message=lines[0])
    elif check.status == "erratum":
        ElementTree.SubElement(case, "system-out").text = f"Erratum: {lines[0]}"
    return case
