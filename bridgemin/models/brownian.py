"""The Brownian models. Their variance is given, estimated once (`auto`), or estimated along the record (`local`)."""

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.fitting.local import FITTED, Constants, StepStatistics, free_rate, log_factors, rates_of_gaps
from bridgemin.core.fitting.steps import mean_rate, require_estimate
from bridgemin.core.fitting.uncertainty import NORMAL_WEIGHTS, Uncertainty, student_factors
from bridgemin.models.base import estimating, warnings_about_steps
from bridgemin.models.bridges import USE_LOCAL, Bridges
from bridgemin.options import ModelOptions
from bridgemin.remarks import Remark
from bridgemin.series.points import Points

PAPERS_SIGMA2 = 1.0
# With fewer points, treating the estimate as known lowers a 95% interval's coverage by over two percentage points.
ENOUGH_POINTS = 30


def fit_brownian(points: Points, options: ModelOptions) -> Bridges:
    """Fit the model that the option `sigma2` selects: "local", "auto", a number, or None for the paper's variance."""
    if options.sigma2 == "local":
        return Local(points, options)
    if options.sigma2 == "auto":
        return Auto(points, options)
    return Given(points, options)


class Given(Bridges):
    """One variance for the whole record, which the user states."""

    def __init__(self, points: Points, options: ModelOptions) -> None:
        super().__init__(points, options)
        self.state(sigma2=PAPERS_SIGMA2 if options.sigma2 is None else float(options.sigma2))
        if options.sigma2 is None:
            cause = "sigma2 was left at 1, which has nothing to do with these points"
            self.logbook.warn("default variance", cause, remedy=(USE_LOCAL, " fits it to them"))

    def warnings(self) -> list[Remark]:
        return [] if self.points.made_up else super().warnings()


class Auto(Bridges):
    """One variance for the whole record, estimated from its steps and then taken as known."""

    def __init__(self, points: Points, options: ModelOptions) -> None:
        super().__init__(points, options)
        count = len(points.t)
        sigma2 = mean_rate(points.t, self.y) if count > 1 else 0.0
        with estimating(points, options):
            require_estimate(sigma2, self.y)
        self.state(sigma2=sigma2, origin=f"estimated from {count:,} points")
        if count < ENOUGH_POINTS:
            cause = f"sigma2 is estimated from only {count} points and then taken as known, so intervals are too short"
            self.logbook.warn("few points", cause, remedy=(USE_LOCAL, " allows for that"))


class UncertainAuto(Auto):
    """`Auto` with the uncertainty of its estimate, as in Student's t. A search needs this because it has few points."""

    def __init__(self, points: Points, options: ModelOptions) -> None:
        super().__init__(points, options)
        self.uncertainty = Uncertainty(student_factors(len(points.t) - 1), NORMAL_WEIGHTS)

    def warnings(self) -> list[Remark]:
        """Warn only of too few points. The search makes its own checks of the function's shape."""
        if len(self.points.t) > 2:
            return []
        # After one step, the variance is so uncertain that the depth has no finite mean.
        cause = "two values say little about how the function moves, so the expected gain is unreliable"
        return [Remark("few points", cause)]


class Local(Bridges):
    """Bridges whose variances vary along the record and are uncertain. `core/fitting/local.py` finds them."""

    def __init__(self, points: Points, options: ModelOptions, constants: Constants = FITTED) -> None:
        super().__init__(points, options)
        with estimating(points, options):
            self._statistics = StepStatistics.of(points.t, self.y)
        self._constants = constants
        self._rates = rates_of_gaps(self._statistics, constants)
        self.state(sigma2=self._statistics.mean_rate, origin="the mean of the local variances")
        self.uncertainty = Uncertainty(np.exp(log_factors(self._statistics.departures, constants)), NORMAL_WEIGHTS)

    def rates(self, before: float, after: float) -> Floats:
        rates = self._rates
        if before > 0:
            rates = np.append(free_rate(rates[0], before, self._statistics, self._constants), rates)
        if after > 0:
            rates = np.append(rates, free_rate(rates[-1], after, self._statistics, self._constants))
        return rates

    def warnings(self) -> list[Remark]:
        remedy = "if the differences are errors of measurement, average such readings"
        return self.logbook.warnings + warnings_about_steps(self._statistics, self.points, remedy)
