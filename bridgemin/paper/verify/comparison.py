"""One value of ours beside the printed or the exact one, and the statistical tests that decide whether they agree."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import hypot

from scipy.special import bdtr, chdtrc, ndtr, ndtri

from bridgemin.paper.verify.result_tables import Missing, RowKey

# The false-alarm rate of each family of tests. They add up to 0.1%, the bound for a whole run of verify.
# Reruns can afford the smallest rate, since their many draws make up for the loss of power.
CELL_FALSE_ALARMS = 5e-4
POOLED_FALSE_ALARMS = 4e-4
RERUN_FALSE_ALARMS = 1e-4
# A user's own runs take the place of the cells and the pools. In a folder that has both, each side gets half.
OWN_FALSE_ALARMS = CELL_FALSE_ALARMS + POOLED_FALSE_ALARMS

Z_95 = float(ndtri(0.975))


@dataclass
class Comparison:
    """One comparison. `printed`, `ours` and `exact` are its values as people read them.

    `key` says which row of the results it is about. A statistical test only records its p-value, keyed by the message
    to give if it fails. `settle` then judges all the tests of a family together.
    """

    section: str
    cell: str
    printed: str = ""
    key: RowKey = field(default_factory=dict)
    ours: str = ""
    exact: str = ""
    erratum: str = ""
    p_values: dict[str, float] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    missing_file: str | None = None

    @property
    def verdict(self) -> str:
        if self.problems:
            return "FAILS"
        return "erratum" if self.erratum else "agrees"

    def failure(self) -> str:
        line = f"{self.section}, {self.cell}: {'; '.join(self.problems)}"
        if self.printed and self.ours:
            return f"{line} (paper {self.printed}, ours {self.ours})"
        if self.ours:
            return f"{line} ({self.ours})"
        return line

    def erratum_line(self) -> str:
        ours = f"{self.ours} ({self.exact})" if self.exact else self.ours
        return f"{self.section}, {self.cell}: paper {self.printed}, ours {ours}; {self.erratum}"

    def require(self, holds: bool, problem: str) -> None:
        if not holds:
            self.problems.append(problem)

    def test_normal(self, problem: str, difference: float, *standard_errors: float) -> None:
        """Test that a difference is 0, given the standard errors of its independent parts."""
        spread = hypot(*standard_errors)
        self.p_values[problem] = 2 * float(ndtr(-abs(difference) / spread)) if spread > 0 else 0.0

    def test_binomial(self, problem: str, count: int, total: int, chance: float) -> None:
        """Make a two-sided binomial test of `count` successes in `total` trials, each with the probability `chance`."""
        if not (0 <= count <= total and 0 <= chance <= 1):
            self.p_values[problem] = 0.0
        elif total == 0:
            self.p_values[problem] = 1.0
        else:
            lower_tail = float(bdtr(count, total, chance))
            upper_tail = float(bdtr(total - count, total, 1 - chance))
            self.p_values[problem] = min(1.0, 2 * lower_tail, 2 * upper_tail)

    def test_chi_square(self, problem: str, statistic: float, degrees: int) -> None:
        self.p_values[problem] = float(chdtrc(degrees, statistic))


@contextmanager
def checking(comparison: Comparison) -> Iterator[Comparison]:
    """Record a missing file, row or value as a failure of this comparison, so that the other comparisons go on."""
    try:
        yield comparison
    except Missing as missing:
        comparison.problems.append(str(missing))
        comparison.missing_file = missing.file


def count_tests(comparisons: Sequence[Comparison]) -> int:
    return sum(len(comparison.p_values) for comparison in comparisons)


def settle(comparisons: list[Comparison], false_alarms: float) -> list[Comparison]:
    """Fail the tests whose p-value is under an equal share of `false_alarms`, which is Bonferroni's bound."""
    tests = count_tests(comparisons)
    for comparison in comparisons:
        for problem, p in comparison.p_values.items():
            comparison.require(p >= false_alarms / tests, f"{problem}, p = {p:.1g}")
    return comparisons


def standard_error(low: float, high: float) -> float:
    """The standard error behind a 95% confidence interval."""
    return (high - low) / (2 * Z_95)
