"""What a series may have done between its readings. A new model is a file here and a line in MODELS."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bridgemin.analysis.models.base import Model
    from bridgemin.options import ModelOptions
    from bridgemin.series.points import Points

# The one model that takes `noise` and `cycle`.
LEARNED = "learned"
# Each model's name, and the file here that has its `fit`. The files are imported when they are used, so that the
# command line can check its options and refuse a bad file without loading SciPy.
MODELS = {
    LEARNED: "learned",
    "local": "local",
    "auto": "auto",
}
DEFAULT_MODEL = LEARNED
# The models that `sigma2` can name. They have the exact laws that the paper's commands and the search need.
FITTED_VARIANCES = ("local", "auto")
# The model of a variance that is given as a number.
GIVEN = "given"


def fit_model(points: "Points", options: "ModelOptions") -> "Model":
    """The one place where points become a model. Raises Refusal."""
    module = GIVEN if options.name == GIVEN else MODELS[options.name]
    model: Model = import_module(f"{__name__}.{module}").fit(points, options)
    return model
