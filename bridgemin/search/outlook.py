"""What the evaluations of a search say about the true extreme."""

from dataclasses import dataclass, field
from math import nan

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.logbook import Logbook
from bridgemin.remarks import Words


@dataclass(frozen=True)
class Outlook:
    """An interval for the true extreme, and the expected gain. They are NaN if the evaluations say nothing about them.

    `model` names the model that gave them, or is None, and `description` describes it in words. `candidates` has a row
    (start, end) of positions for each piece that may still hold the extreme.
    """

    model: str | None = None
    description: str = ""
    interval: tuple[float, float] = (nan, nan)
    expected_gain: float = nan
    sigma2: float = nan
    candidates: Floats = field(default_factory=lambda: np.empty((0, 2)))
    logbook: Logbook = field(default_factory=Logbook)


def without_interval(cause: Words, remedy: Words = "") -> Outlook:
    outlook = Outlook()
    outlook.logbook.warn("no interval", cause, remedy=remedy)
    return outlook


def pieces_between(edges: Floats) -> Floats:
    return np.column_stack([edges[:-1], edges[1:]])


def likeliest(probabilities: Floats, total: float) -> list[int]:
    """The fewest pieces whose chances add up to `total`, in the order of time."""
    order = np.argsort(-probabilities, kind="stable")
    count = int(np.searchsorted(probabilities[order].cumsum(), total)) + 1
    return sorted(order[:count].tolist())
