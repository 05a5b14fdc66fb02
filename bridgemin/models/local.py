"""`local`: bridges whose variances vary along the record and are uncertain. `core/fitting/local.py` finds them."""

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.fitting.local import FITTED, Constants, StepStatistics, free_rate, log_factors, rates_of_gaps
from bridgemin.core.fitting.uncertainty import NORMAL_WEIGHTS, Uncertainty
from bridgemin.models.base import warnings_about_steps
from bridgemin.models.bridges import Bridges
from bridgemin.options import ModelOptions
from bridgemin.remarks import Remark
from bridgemin.series.points import Points


class Local(Bridges):
    origin = "the mean of the local variances"

    def __init__(self, points: Points, options: ModelOptions, constants: Constants = FITTED) -> None:
        super().__init__(points, options)
        with self.estimating():
            self._statistics = StepStatistics.of(points.t, self.y)
        self._constants = constants
        self._rates = rates_of_gaps(self._statistics, constants)
        self.sigma2 = self._statistics.mean_rate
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
        return warnings_about_steps(self._statistics, self.points, remedy)


fit = Local
