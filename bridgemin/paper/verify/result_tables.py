"""The CSV files of a run, with look-ups that say what is missing when they fail."""

import io
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from bridgemin.core.base import Bools, Floats

# The values of some columns, which pick rows of a table.
RowKey = Mapping[str, str | float]
# Keys such as the edges of bins are computed, so their last digits can differ from the printed ones.
KEY_TOLERANCE = 1e-9


class Missing(Exception):
    """A file, row or value that a comparison needs is not there. The message says which."""

    def __init__(self, message: str, file: str | None = None) -> None:
        super().__init__(message)
        # The name of the file, if the whole file is missing.
        self.file = file


class ResultTables:
    """A run's CSV files, which are looked up by the stem of their name. Each is parsed once."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._files = files
        self._frames: dict[str, pd.DataFrame] = {}

    def row(self, stem: str, columns: Sequence[str], key: RowKey) -> dict[str, float]:
        """The values of `columns` in the one row that matches `key`."""
        found = self.rows(stem, columns, key)
        if len(found[columns[0]]) > 1:
            raise Missing(f"its row in {stem}.csv is repeated")
        return {column: float(values[0]) for column, values in found.items()}

    def rows(self, stem: str, columns: Sequence[str], key: RowKey) -> dict[str, Floats]:
        """The values of `columns` in all rows that match `key`. There is at least one row, and all are finite."""
        name = f"{stem}.csv"
        try:
            frame = self._frame(name)
            chosen = _having(frame, key)
            found = {column: frame[column].to_numpy()[chosen].astype(float) for column in columns}
        except KeyError as absent:
            raise Missing(f"{name} has no column {absent}") from None
        except ValueError as error:
            raise Missing(f"{name} cannot be read: {error}") from None
        if not chosen.any():
            raise Missing(f"its row in {name} is missing")
        for column, values in found.items():
            if not np.isfinite(values).all():
                raise Missing(f"{name} has no {column} for it")
        return found

    def _frame(self, name: str) -> pd.DataFrame:
        if name not in self._files:
            raise Missing(f"the file {name} is missing", name)
        if name not in self._frames:
            self._frames[name] = pd.read_csv(io.BytesIO(self._files[name]), dtype=str)
        return self._frames[name]


def _having(frame: pd.DataFrame, key: RowKey) -> Bools:
    chosen = np.ones(len(frame), dtype=bool)
    for column, wanted in key.items():
        texts = frame[column].to_numpy()
        if isinstance(wanted, str):
            chosen &= texts == wanted
        else:
            chosen &= np.abs(pd.to_numeric(texts, errors="coerce") - wanted) < KEY_TOLERANCE
    return chosen
