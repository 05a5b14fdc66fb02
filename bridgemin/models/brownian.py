"""Fits the Brownian model that some options name."""

from bridgemin.models.auto import Auto
from bridgemin.models.bridges import Bridges
from bridgemin.models.given import Given
from bridgemin.models.local import Local
from bridgemin.options import ModelOptions
from bridgemin.series.points import Points


def fit_brownian(points: Points, options: ModelOptions) -> Bridges:
    """`sigma2` decides: it names a way to estimate the variance, gives the variance, or leaves it at the paper's."""
    if options.sigma2 == "local":
        return Local(points, options)
    if options.sigma2 == "auto":
        return Auto(points, options)
    return Given(points, options)
