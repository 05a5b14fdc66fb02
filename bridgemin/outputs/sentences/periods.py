"""The answer for each period, as a narrow table for the terminal."""

from collections.abc import Mapping, Sequence
from math import isnan
from typing import Any

import numpy as np

from bridgemin.options import Question
from bridgemin.outputs.sentences.rounding import DRAWN_DIGITS, percent, rounded, unit_for
from bridgemin.outputs.text import grid
from bridgemin.series.calendar import Calendar


def periods_in_words(
    columns: Mapping[str, Sequence[Any]], question: Question, calendar: Calendar | None, length: float
) -> list[str]:
    """`length` is that of a usual period."""
    how, width = "high" if question.maximum else "low", float(np.median(np.subtract(columns["high"], columns["low"])))

    def values(name: str) -> list[str]:
        return [rounded(value, width, DRAWN_DIGITS) for value in columns[name]]

    shown = {
        "from": [since if isinstance(since, str) else f"{since:.15g}" for since in columns["since"]],
        "readings": [str(count) for count in columns["points"]],
        f"{how}est reading": ["" if isnan(value) else f"{value:.15g}" for value in columns["observed"]],
        f"how {how}": values("median"),
        f"{100 * question.confidence:g}% interval": [
            f"{low} to {high}" for low, high in zip(values("low"), values("high"), strict=True)
        ],
    }
    size, unit = unit_for(length, calendar)
    for level in question.level:
        past = f"{question.side}_{level:.15g}"
        chances, times = columns[f"chance_{past}"], columns[f"time_{past}"]
        shown[past.replace("_", " ")] = [percent(chance, True) if chance < 1 else "yes" for chance in chances]
        in_units = [rounded(time / size, length / size, DRAWN_DIGITS + 1) for time in times]
        shown[f"mean{unit or ' time'} {past.replace('_', ' ')}"] = in_units
    rows = [list(row) for row in zip(*shown.values(), strict=True)]
    return grid(list(shown), rows, [name != "from" for name in shown], "simple").splitlines()
