"""A table of a user's own run, row by row beside the same table computed afresh."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import nan
from typing import Any, NamedTuple

import pandas as pd

from bridgemin.core.bridge.interval_methods import METHODS
from bridgemin.experiments.config.loading import Experiment
from bridgemin.outputs.table_differences import KEY_COLUMNS
from bridgemin.paper.verify.comparison import Comparison
from bridgemin.paper.verify.integrity import TOLERANCE
from bridgemin.paper.verify.stored_runs import StoredRun

# The text of a row's cells, by column.
Row = Mapping[Hashable, Any]
# The columns that the draws decide. A random method of prob-interval has its own two.
SIMULATED_COLUMNS = {"mean", "quotient", "estimate", "count", "frequency", "se", "ci_low", "ci_high", "ci_method"}
RANDOM_METHOD_COLUMNS = {"probability", "error"}
# The fresh computation has no paths, and its bound on its own error may be better than an older release's.
UNCOMPARED_COLUMNS = {"paths", "exact_error"}
# The columns that a table stored by an older release may lack.
LATER_COLUMNS = ("assumed_sigma2",)
# The columns that tell the rows of a table apart.
LABEL_COLUMNS = {*KEY_COLUMNS, "sigma2", *LATER_COLUMNS}

NO_EXACT = "no exact value is known"
TOO_FEW = "there are too few draws"


class Untested(NamedTuple):
    """A row of simulated figures that cannot be tested."""

    file: str
    row: str
    reason: str


@dataclass
class OwnTable:
    """The table `key` of a run, as `stored` in `file`. `fresh_tables` come from `experiment`, which draws little."""

    run: StoredRun
    key: str
    file: str
    stored: pd.DataFrame
    experiment: Experiment
    fresh_tables: Mapping[str, pd.DataFrame]

    @property
    def fresh(self) -> pd.DataFrame:
        return self.fresh_tables[self.key]

    @cached_property
    def rows(self) -> list[tuple[Row, Row]]:
        """Each stored row with its fresh one."""
        stored = [row for row in self.stored.to_dict("records") if not self.is_of_own_model(row)]
        return list(zip(stored, self.fresh.to_dict("records"), strict=False))

    def is_of_own_model(self, row: Row) -> bool:
        return self.run.has_own_models and row["model"] not in self.fresh["model"].array

    def wrong_shape(self) -> str | None:
        """Why the rows cannot be set beside the fresh ones, if they cannot."""
        for column in self.fresh:
            if column not in self.stored and column not in LATER_COLUMNS:
                return f"{self.file} has no column {column}"
        count = sum(not self.is_of_own_model(row) for row in self.stored.to_dict("records"))
        if count != len(self.fresh):
            return f"{self.file} has {count:,} rows where its config gives {len(self.fresh):,}"
        return None

    def differences(self) -> Iterator[str]:
        """A line for each label or exact value that is not the fresh one."""
        columns = [name for name in self.fresh if name in self.stored]
        columns = [name for name in columns if name not in SIMULATED_COLUMNS | UNCOMPARED_COLUMNS]
        for stored, fresh in self.rows:
            for column in columns:
                is_drawn = column in RANDOM_METHOD_COLUMNS and is_random_method(fresh)
                if not is_drawn and not TOLERANCE.agree(stored[column], fresh[column]):
                    values = f"{stored[column] or 'empty'} in the file, {fresh[column] or 'empty'} when computed afresh"
                    yield f"{self.file}, {labels(fresh)}, {column}: {values}"

    def comparison(self, row: Row, simulated: float, exact: float) -> Comparison:
        return Comparison(self.file, labels(row), ours=f"{simulated:.8g}", exact=f"{exact:.8g}")

    def untested(self, row: Row, reason: str) -> Untested:
        return Untested(self.file, labels(row), reason)


def labels(row: Row) -> str:
    return ", ".join(f"{column} = {text}" for column, text in row.items() if column in LABEL_COLUMNS)


def number(text: str) -> float:
    """The number in a cell, or NaN if it has none."""
    try:
        return float(text)
    except ValueError:
        return nan


def is_random_method(row: Row) -> bool:
    return "method" in row and METHODS[row["method"]].random
