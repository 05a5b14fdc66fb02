"""Fits the model that the options name. To add a model, write one file and add a line to `names.MODELS`."""

from importlib import import_module

from bridgemin.errors import needing_celerite
from bridgemin.models.base import Model
from bridgemin.models.given import Given
from bridgemin.names import GIVEN, MODELS
from bridgemin.options import ModelOptions
from bridgemin.remarks import Setting
from bridgemin.series.open_clock import without_weekends
from bridgemin.series.points import Points


def fit_model(points: Points, options: ModelOptions) -> Model:
    """Fit the model that `options` names. Raises Refusal if it cannot be fitted to these points."""
    if options.closed:
        points = without_weekends(points)
    if options.dated == "end":
        points = points.at_ends_of_days()
    if options.name == GIVEN:
        return Given(points, options)
    with needing_celerite(f"the model {options.name}", ", or use ", Setting("model", "local")):
        model: Model = import_module(f"bridgemin.{MODELS[options.name]}").fit(points, options)
    return model
