"""Tests of simulated against exact values that pool many cells.

A fault that moves every cell by two standard errors passes each cell's own test. Averaged over twelve independent
cells, the same shift is seven standard errors.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np

from bridgemin.paper.verify.comparison import POOLED_FALSE_ALARMS, Comparison, checking, settle
from bridgemin.paper.verify.result_tables import Missing, ResultTables, RowKey


class Cells(NamedTuple):
    """The rows of a table of errors that have this key."""

    stem: str
    key: RowKey


# The cells of one pool must be independent. Two strategies at one n share their paths, as do Tables 5a and 5b, so no
# pool holds both. Table 4's rnd column repeats Table 2's.
TABLE_2_EQD = Cells("table2", {"strategy": "eqd"})
TABLE_2_RND = Cells("table2", {"strategy": "rnd"})
TABLE_4_EQP = Cells("table4", {"strategy": "eqp"})
TABLE_5A = Cells("table5a", {})
TABLE_5B = Cells("table5b", {})
ALL_CELLS = (TABLE_2_EQD, TABLE_2_RND, TABLE_4_EQP, TABLE_5A, TABLE_5B)
ERROR_POOLS = {
    "Table 2, eqd": [TABLE_2_EQD],
    "Table 2, rnd": [TABLE_2_RND],
    "Table 4, eqp": [TABLE_4_EQP],
    "Table 5a": [TABLE_5A],
    "Table 5b": [TABLE_5B],
    # The only cells where the pull is strong enough to show a fault in it.
    "Table 5a, beta = 4": [Cells("table5a", {"beta": 4})],
    "Table 5b, beta = 4": [Cells("table5b", {"beta": 4})],
    "Tables 2 (eqd), 4 (eqp) and 5a": [TABLE_2_EQD, TABLE_4_EQP, TABLE_5A],
}
HISTOGRAMS = {"Figure 2": "figure2-histogram", "Figure 3": "figure3", "Figure 4": "figure4"}
# The smallest expected count of a bar at which the chi-square approximation is trusted far into its tail.
FEWEST_EXPECTED = 40


def compare_pooled(files: Mapping[str, bytes], share: float = 1.0) -> list[Comparison]:
    """One comparison for each pool of cells. The arguments are those of `compare_with_paper`."""
    return settle(list(pooled_comparisons(ResultTables(files), "Pooled", HISTOGRAMS)), share * POOLED_FALSE_ALARMS)


def pooled_comparisons(tables: ResultTables, section: str, histograms: Mapping[str, str]) -> Iterator[Comparison]:
    """The comparisons of the pools of errors, and of the histograms, which are given as names and file stems."""
    for name, pool in ERROR_POOLS.items():
        with checking(Comparison(section, name)) as found:
            _test_errors(found, tables, pool)
        yield found
    for name, stem in histograms.items():
        with checking(Comparison(section, name)) as found:
            _test_histogram(found, tables, stem)
        yield found


def _test_errors(found: Comparison, tables: ResultTables, pool: Sequence[Cells]) -> None:
    """Test that the average over the cells of mean/exact - 1 is 0.

    The cells have equal weights. Errors are skewed, so a low mean comes with a low standard error, and weights made
    from those would bias the average.
    """
    parts = [tables.rows(cells.stem, ["mean", "se", "exact"], cells.key) for cells in pool]
    mean, error, exact = (np.concatenate([part[column] for part in parts]) for column in ("mean", "se", "exact"))
    if not np.all(exact > 0):
        raise Missing("an exact error is not positive")
    shift = float(np.mean(mean / exact - 1))
    shift_error = float(np.linalg.norm(error / exact)) / len(exact)
    found.ours = f"{len(exact)} cells are off by {shift:+.2%} on average, with standard error {shift_error:.2%}"
    found.test_normal("the mean errors are shifted from the exact ones", shift, shift_error)


def _test_histogram(found: Comparison, tables: ResultTables, stem: str) -> None:
    """Apply Pearson's test, for any wrong shape, and a more powerful test for the common fault of a shifted mean."""
    bars = tables.rows(stem, ["count", "frequency", "exact"], {})
    counts, chances = bars["count"], bars["exact"]
    if not (counts.sum() > 0 and bars["frequency"].sum() > 0):
        raise Missing(f"{stem}.csv has no draws")
    draws = round(counts.sum() / bars["frequency"].sum())
    full = np.flatnonzero(draws * chances >= FEWEST_EXPECTED)
    if len(full) < 2:
        raise Missing(f"{stem}.csv has too few draws to test")

    # Sparse bars, and the draws outside all bars, are merged into the least likely of the remaining bars.
    observed, expected = counts[full], draws * chances[full]
    least = expected.argmin()
    observed[least] += draws - observed.sum()
    expected[least] += draws - expected.sum()
    chi_square = float(np.sum((observed - expected) ** 2 / expected))
    found.test_chi_square("the bars do not follow the exact law", chi_square, len(full) - 1)

    position = np.arange(len(counts))
    centred = position - np.average(position, weights=chances)
    shift = float(np.average(centred, weights=counts))
    shift_error = sqrt(np.average(centred**2, weights=chances) / counts.sum())
    found.test_normal("the bars lean to one side of the exact law", shift, shift_error)
    found.ours = (
        f"chi-square {chi_square:.1f} on {len(full) - 1} degrees of freedom; "
        f"the mean is off by {shift / shift_error:+.1f} standard errors"
    )
