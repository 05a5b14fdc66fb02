"""Fits the Brownian model that some options name."""

from bridgemin.models.auto import Auto
from bridgemin.models.bridges import Bridges
from bridgemin.models.given import Given
from bridgemin.models.local import Local
from bridgemin.options import ModelOptions
from bridgemin.series.points import Points


def fit_brownian(points: Points, options: ModelOptions) -> Bridges:
    """Fit the model that the option `sigma2` selects: "local", "auto", a number, or None for the paper's variance."""
    if options.sigma2 == "local":
        return Local(points, options)
    if options.sigma2 == "auto":
        return Auto(points, options)
    return Given(points, options)
