"""The values printed in A. Alabert and R. Caballero, "On the minimum of a conditioned Brownian bridge".

The two CSV files hold the intervals of Tables 2, 4 and 5, and the bar heights read from Figures 2 to 4.
"""

from pathlib import Path
from typing import NamedTuple

import pandas as pd


class PrintedInterval(NamedTuple):
    """A confidence interval, which prints as the paper prints its own."""

    low: float
    high: float

    @property
    def centre(self) -> float:
        return (self.low + self.high) / 2

    def __str__(self) -> str:
        return f"[{self.low:.4f}, {self.high:.4f}]"


# The paper's paths for each cell of Tables 2 to 5, its draws for each histogram, and its numbers of sampled points.
PATHS = 1000
DRAWS = 10_000
SIZES = (2, 4, 8, 16, 32, 64)

# Values that must agree digit for digit are text, so that the number of printed digits is kept.
# Table 1's values are keyed by the number of the set of points.
TABLE_1_RESULTS = {
    1: "0.05722062072176488",
    2: "0.3539550244743264",
    3: "0.003053658531871728",
    4: "0.3498434691309963",
}
TABLE_1_MISPRINTED_SET = 3
TABLE_1_ERRORS = {
    "quadpack": {1: "<1e-16", 2: "<1e-13"},
    "romberg": {1: "<1e-11", 2: "<1e-11", 3: "<1e-12", 4: "<1e-11"},
    "riemann-left": {1: "<1e-16", 2: "4.146e-6", 3: "<1e-18", 4: "<1e-7"},
    "riemann-random": {1: "1.008e-6", 2: "4.283e-6", 3: "1.366e-7", 4: "8.140e-6"},
    "simulation": {1: "4.179e-3", 2: "6.045e-3", 3: "1.446e-3", 4: "1.06e-2"},
}
# The rise d2 for each chance p.
EXAMPLE_3_1 = {
    0.5: "0.0000",
    0.6: "0.1837",
    0.7: "0.4386",
    0.8: "0.8384",
    0.9: "1.6620",
    0.95: "2.7302",
    0.99: "6.8638",
}
# The chance that each interval of t holds the minimum, keyed by its left end.
SECTION_3_2_INTERVALS = {0: "0.3124", 0.144: "0.3374", 0.61: "0.3502"}
# The chance that the first of two numbered intervals goes lower than the second.
SECTION_3_2_PAIRS = {
    "section3.2a": {(1, 2): "0.5436", (1, 3): "0.5198"},
    "section3.2b": {(1, 2): "0.5018", (2, 3): "0.5032", (3, 1): "0.5013"},
}
# The confidence intervals for such chances, also keyed by the left end of the interval of t.
SECTION_4 = {
    0: PrintedInterval(0.3501, 0.3715),
    0.1: PrintedInterval(0.0955, 0.1169),
    0.2: PrintedInterval(0.2362, 0.2576),
    0.5: PrintedInterval(0.2758, 0.2972),
}
FIGURE_2_MEAN = PrintedInterval(-0.4939, -0.4884)
FIGURE_2_MEDIAN = -0.4814
# The quotients eqd/rnd for each of SIZES, keyed by the bridge's last value.
TABLE_3 = {1: (0.9301, 0.9273, 0.9326, 0.9193, 0.8754, 0.8397), 0: (0.8927, 0.8394, 0.8816, 0.8317, 0.8122, 0.8251)}
TABLE_4_QUOTIENTS = (0.7807, 0.7622, 0.7293, 0.6664, 0.6592, 0.6368)


def error_intervals() -> pd.DataFrame:
    """One row for each interval of Tables 2, 4 and 5. Table 4 repeats a column of Table 2, so that comes twice."""
    frame = pd.read_csv(Path(__file__).with_name("errors.csv"), dtype={"table": str})
    repeated = frame.query("table == '2' and x1 == 1 and strategy == 'rnd'").assign(table="4")
    return pd.concat([frame, repeated]).sort_values("table", kind="stable")


def histograms() -> pd.DataFrame:
    """One row for each bar of Figures 2 to 4."""
    return pd.read_csv(Path(__file__).with_name("histograms.csv"))
