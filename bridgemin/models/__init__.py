"""What a series may have done between its readings. A new model is a file here and a line in `names.MODELS`."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import TYPE_CHECKING

from bridgemin.errors import refusal
from bridgemin.names import GIVEN, MODELS
from bridgemin.remarks import Setting
from bridgemin.series.open_clock import without_weekends

if TYPE_CHECKING:
    from bridgemin.models.base import Model
    from bridgemin.options import ModelOptions
    from bridgemin.series.points import Points


def fit_model(points: "Points", options: "ModelOptions") -> "Model":
    """The one place where points become a model. Raises Refusal."""
    if options.closed:
        points = without_weekends(points)
    module = "models.given" if options.name == GIVEN else MODELS[options.name]
    with needing_celerite(f"the model {options.name}", ", or use ", Setting("model", "local")):
        model: Model = import_module(f"bridgemin.{module}").fit(points, options)
    return model


@contextmanager
def needing_celerite(what: str | Setting, *otherwise: str | Setting) -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        if error.name != "celerite2":
            raise
        remedy = ("run 'pip install celerite2', which may need a C++ compiler", *otherwise)
        raise refusal(
            "missing library", (what, " needs the library celerite2, which is not installed"), remedy=remedy
        ) from None
