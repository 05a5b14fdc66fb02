"""Fits the model that the options name. To add a model, write one file and add a line to `names.MODELS`."""

from pkgutil import resolve_name

from bridgemin.errors import needing_celerite
from bridgemin.models.base import Model
from bridgemin.models.brownian import Given
from bridgemin.names import GIVEN, MODELS, ROLES
from bridgemin.options import ModelOptions
from bridgemin.readings.period_means import fit_averaged
from bridgemin.remarks import Setting, about_the
from bridgemin.series.open_clock import without_weekends
from bridgemin.series.points import Points


def fit_model(points: Points, options: ModelOptions) -> Model:
    """Fit the model that `options` names. Raises Refusal if it cannot be fitted to these points."""
    if options.closed:
        points = without_weekends(points)
    if options.dated == "end":
        points = points.at_ends_of_days()
    model = fit_averaged(points, options, _fit_by_name) if options.averaged else _fit_by_name(points, options)
    for option, role in ROLES.items():
        if isinstance(record := getattr(options, option), Points):
            model.logbook.warnings += [about_the(role, warning) for warning in record.warnings]
    return model


def _fit_by_name(points: Points, options: ModelOptions) -> Model:
    if options.name == GIVEN:
        return Given(points, options)
    with needing_celerite(f"the model {options.name}", ", or use ", Setting("model", "local")):
        model: Model = resolve_name(f"bridgemin.{MODELS[options.name]}")(points, options)
    return model
