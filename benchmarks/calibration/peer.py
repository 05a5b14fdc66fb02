"""scikit-learn's Gaussian process, as its manual sets one up, as a model that can be asked our questions."""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern

from bridgemin.analysis.models.base import Model
from bridgemin.core.base import Floats, Ints
from bridgemin.core.paths.steps import Paths
from bridgemin.options import ModelOptions
from bridgemin.series.points import Points

GRID = 400


class ScikitLearn(Model):
    """Matern 3/2, with the variance and the time scale of the greatest likelihood. It is cut off at the bounds too."""

    def __init__(self, points: Points, options: ModelOptions) -> None:
        super().__init__(points, options)
        self._step = float(np.median(np.diff(points.t)))
        self._process = GaussianProcessRegressor(ConstantKernel() * Matern(nu=1.5), normalize_y=True)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            self._process.fit(points.t[:, None] / self._step, points.x)

    def steps_in(self, start: Floats, end: Floats) -> Ints:
        return np.ceil(GRID * (end - start) / np.ptp(self.points.t)).astype(np.int64)

    def draw(self, times: Floats, parameters: Floats, rng: np.random.Generator) -> Paths:
        mean, covariance = self._process.predict(times[:, None] / self._step, return_cov=True)
        y = rng.multivariate_normal(mean, covariance, len(parameters), check_valid="ignore", method="eigh").T
        return Paths(times, y, np.zeros((len(times) - 1, 1)), self.scale)
