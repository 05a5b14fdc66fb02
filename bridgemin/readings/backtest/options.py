"""The options that only a backtest has: which rows to keep, and which models to compare."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bridgemin.errors import bad_value, refusal
from bridgemin.names import COMPARED_BY_DEFAULT, LEARNED
from bridgemin.option_values import checked, hours, several, whole
from bridgemin.options import ModelOptions, Options, option, switch
from bridgemin.remarks import DEMAND, Place, Setting


@dataclass(frozen=True)
class Schedule(Options):
    """Which rows of a dense record a backtest keeps."""

    every: int | None = option("Keep one row in K.  [default: suits the file]", "K", whole(2))
    readings: int | None = option("Rows kept in a window.  [default: suits the file]", "N", whole(2))
    at: tuple[float, ...] = option("Keep the rows at these hours of the day, as in 7,13,19.", "HOURS", hours, ())
    random: bool = switch("Keep rows at random, K apart on average.")
    outage: int | None = option("Lose N readings in the middle of each window.", "N", whole(1))

    def __post_init__(self) -> None:
        if self.at and (self.every or self.random):
            other = Setting("every" if self.every else "random")
            raise bad_value(("this says which rows to keep, so leave out ", other), "at")


def models_among(given: Mapping[str, Any]) -> list[ModelOptions]:
    """The options of each model to test. In a backtest, `model` and `sigma2` may each name several."""
    named = {
        key: checked(key, several(lambda one: one), given[key]) for key in ("model", "sigma2") if given[key] is not None
    }
    if not named:
        named = {"model": COMPARED_BY_DEFAULT}
    alone = {**given, "model": None, "sigma2": None}
    # If `learned` is among the models, the options that only it takes are dropped for the others and not refused.
    others = alone | dict.fromkeys(("noise", "cycle", "guide", "like")) if LEARNED in named.get("model", ()) else alone
    models = [
        ModelOptions.among((alone if value == LEARNED else others) | {key: value})
        for key, values in named.items()
        for value in values
    ]
    if not models:
        raise refusal(DEMAND, "must name at least one model", Place(key=(next(iter(named)),)))
    return models
