"""What a series may have done between its readings. A new model is a file here and a line in MODELS."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bridgemin.analysis.models.base import Model
    from bridgemin.options import ModelOptions
    from bridgemin.series.points import Points

# Each name that `sigma2` takes in place of a number, and the file here that has its `fit`. The files are imported when
# they are used, so that the command line can check its options and refuse a bad file without loading SciPy.
MODELS = {
    "local": "local",
    "auto": "auto",
}


def fit_model(points: "Points", options: "ModelOptions") -> "Model":
    """The one place where points become a model. Raises Refusal."""
    module = MODELS[options.sigma2] if isinstance(options.sigma2, str) else "given"
    model: Model = import_module(f"{__name__}.{module}").fit(points, options)
    return model
