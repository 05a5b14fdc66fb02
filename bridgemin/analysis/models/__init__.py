"""What a series may have done between its readings. A new model is a file here and a line in `names.MODELS`."""

from importlib import import_module
from typing import TYPE_CHECKING

from bridgemin.errors import refusal
from bridgemin.names import GIVEN, MODELS
from bridgemin.remarks import Setting
from bridgemin.series.open_clock import without_weekends

if TYPE_CHECKING:
    from bridgemin.analysis.models.base import Model
    from bridgemin.options import ModelOptions
    from bridgemin.series.points import Points


def fit_model(points: "Points", options: "ModelOptions") -> "Model":
    """The one place where points become a model. Raises Refusal."""
    if options.closed:
        points = without_weekends(points)
    module = GIVEN if options.name == GIVEN else MODELS[options.name]
    try:
        model: Model = import_module(f"{__name__}.{module}").fit(points, options)
    except ModuleNotFoundError as error:
        if error.name != "celerite2":
            raise
        cause = f"the model {options.name} needs the library celerite2, which is not installed"
        remedy = ("run 'pip install celerite2', which may need a C++ compiler, or use ", Setting("model", "local"))
        raise refusal("missing library", cause, remedy=remedy) from None
    return model
