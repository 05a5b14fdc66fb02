"""The outputs `limit` and `limit-plot`: where exact quotients of errors are heading as n grows."""

import pandas as pd

from bridgemin.core.expected_error.limit_fit import FEWEST_SIZES, LimitFit
from bridgemin.experiments.comparison.outcomes import paths_title
from bridgemin.outputs.figures.limit_plot import LimitPanel, LimitPlot
from bridgemin.outputs.report import Table

LIMIT_OUTPUTS = ("limit", "limit-plot")
NO_LIMIT = f"no limit is fitted, since that needs exact quotients at {FEWEST_SIZES} or more values of n"
# The rows that agree in these columns are one sequence of quotients.
SEQUENCE = ["model", "beta", "sigma2", "x0", "x1", "strategy", "baseline"]
# The fit magnifies the quotients' rounding errors, so further digits could differ between processors.
SIGNIFICANT_DIGITS = {"limit": 5, "a": 3, "b": 3, "largest_residual": 2, "turning_n": 2}


def limit_table(quotients: pd.DataFrame) -> Table:
    """Each sequence is fitted several times, leaving out more and more of its small n."""
    rows = []
    for sequence in _sequences(quotients):
        for start in range(len(sequence) - FEWEST_SIZES + 1):
            used = sequence.iloc[start:]
            fit = _fit(used)
            first = used.iloc[0]
            rows.append(
                first[SEQUENCE].to_dict()
                | {"n_first": first["n"], "n_last": used["n"].max()}
                | {name: float(f"{getattr(fit, name):.{digits}g}") for name, digits in SIGNIFICANT_DIGITS.items()}
                | {"conjectured_limit": first["conjectured_limit"]}
            )
    about = [
        "Exact quotients from n_first to n_last, fitted by limit + (a + b log n)/sqrt(n), which turns at turning_n.",
        "This is numerical evidence, not proof. A limit that drifts from row to row has not settled.",
    ]
    return Table("The limit of the quotient as n grows", pd.DataFrame(rows), about, context=tuple(SEQUENCE))


def limit_plot(quotients: pd.DataFrame) -> LimitPlot:
    """Each sequence with the fit to its largest n, which is its last row in the table."""
    panels = []
    for sequence in _sequences(quotients):
        used = sequence.tail(FEWEST_SIZES)
        first = used.iloc[0].to_dict()
        panel = LimitPanel(
            title=paths_title(first),
            label=f"error of {first['strategy']} over that of {first['baseline']}",
            n=used["n"].to_numpy(dtype=float),
            quotients=used["exact"].to_numpy(),
            fit=_fit(used),
            conjectured_limit=first["conjectured_limit"],
        )
        panels.append(panel)
    return LimitPlot(panels)


def can_fit(quotients: pd.DataFrame) -> bool:
    return bool(_sequences(quotients))


def _sequences(quotients: pd.DataFrame) -> list[pd.DataFrame]:
    """The sequences that have enough exact values to fit, each in order of n."""
    known = quotients.dropna(subset="exact")
    return [rows.sort_values("n") for _, rows in known.groupby(SEQUENCE, sort=False) if len(rows) >= FEWEST_SIZES]


def _fit(rows: pd.DataFrame) -> LimitFit:
    return LimitFit.of(rows["n"].to_numpy(dtype=float), rows["exact"].to_numpy())
