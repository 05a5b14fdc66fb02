"""The paper's kind of model: a Brownian bridge in each gap, and a free motion outside the readings."""

from math import sqrt

import numpy as np

from bridgemin.core.base import Floats
from bridgemin.core.bridge.draws import draw_paths
from bridgemin.core.bridge.laws.extreme_law import ValueScale
from bridgemin.core.bridge.mixture import Mixture
from bridgemin.core.bridge.pieces import Pieces
from bridgemin.core.fitting.diagnostics import misfit
from bridgemin.core.fitting.steps import mean_rate
from bridgemin.core.fitting.uncertainty import CERTAIN, normal_quantile
from bridgemin.core.paths.steps import Paths
from bridgemin.errors import refusal
from bridgemin.models.base import ExactModel, Outline
from bridgemin.models.exact_extreme import ExactExtreme
from bridgemin.remarks import Remark, Setting

USE_LOCAL = Setting("sigma2", "local")


class Bridges(ExactModel):
    """Brownian bridges whose variance per unit of t (the *rate*) is `sigma2`, unless a subclass overrides `rates`."""

    uncertainty = CERTAIN

    def rates(self, before: float, after: float) -> float | Floats:
        """The rate of each piece, or one for all. A positive `before` or `after` adds a free end of that length."""
        return self.facts.sigma2

    def parameters(self, count: int, rng: np.random.Generator) -> Floats:
        """The factor on each path's variance."""
        factors, weights = self.uncertainty
        return rng.choice(factors, (count, 1), p=weights) if len(factors) > 1 else np.ones((count, 1))

    def draw(self, times: Floats, parameters: Floats, rng: np.random.Generator) -> Paths:
        t = self.points.t
        # The readings on both sides of each time pin the paths down.
        known = np.unique(np.clip([t.searchsorted(times, "right") - 1, t.searchsorted(times)], 0, len(t) - 1))
        at = np.union1d(times, t[known])
        rates = self.rates_up_to(at) * parameters
        y = draw_paths(t[known], self.y[known], rates, at, len(parameters), rng).T
        return Paths(at, y, np.sqrt(rates[:, 1:] * np.diff(at)).T, self.scale)

    def scenario_weights(self, times: Floats) -> Floats | None:
        """The weights of the variance factors, if all the times are readings: paths then differ only in that factor."""
        t = self.points.t
        are_readings = t[np.minimum(t.searchsorted(times), len(t) - 1)] == times
        return self.uncertainty.weights if are_readings.all() else None

    def scenarios(self, times: Floats) -> Paths:
        rows, factors = self.points.t.searchsorted(times), self.uncertainty.factors
        sd = np.sqrt(np.outer(self.rates_up_to(times)[1:] * np.diff(times), factors))
        return Paths(times, np.broadcast_to(self.y[rows, None], (len(rows), len(factors))), sd, self.scale)

    def exact_extreme(self, maximum: bool, since: float, until: float) -> ExactExtreme | None:
        """The exact laws, or None unless the stretch starts on a reading and ends on one or after the last."""
        t = self.points.t
        inside = t[self.points.between(since, until)]
        if len(inside) and inside[0] == since and inside[-1] in (until, t[-1]):
            return self.laws(maximum, since, until)
        return None

    def laws(self, maximum: bool, since: float, until: float) -> ExactExtreme:
        """The extreme's exact laws. If the stretch starts before the first reading, the time's law is not valid."""
        rows, (factors, weights) = self.points.between(since, until), self.uncertainty
        edges, x, y = self.points.t[rows], self.points.x[rows], self.y[rows]
        before, after = float(edges[0] - since), float(until - edges[-1])
        rates, roughest = self.rates(before, after), float(factors.max())
        if isinstance(rates, np.ndarray):
            rates = rates[rows.start : rows.stop - 1 + (before > 0) + (after > 0)]
        try:
            # The mathematics is always about a minimum, so for a maximum the values are negated.
            with np.errstate(over="ignore"):
                pieces = Pieces.between(edges, -y if maximum else y, rates * roughest, (before, after))
        except ValueError as error:
            raise refusal("out of scale", str(error), self.points.origin) from None
        if before > 0:
            edges = np.append(since, edges)
        if after > 0:
            edges = np.append(edges, until)
        scale = ValueScale(float(x.max() if maximum else x.min()), maximum, self.options.log)
        return ExactExtreme(edges, scale, Mixture(pieces, np.sqrt(factors) / sqrt(roughest), weights))

    def exact_band(self, times: Floats, confidence: float) -> Floats:
        """The exact band. At distances h1 and h2 from the readings on each side, y has variance rate h1 h2/(h1 + h2).

        y is normal in each scenario, and scenarios only scale its variance, so one mixture quantile serves every time.
        """
        t = np.concatenate([[-np.inf], self.points.t, [np.inf]])
        after = t.searchsorted(times)
        with np.errstate(divide="ignore"):
            variance = self.rates_up_to(times) / (1 / (times - t[after - 1]) + 1 / (t[after] - times))
        reach = np.sqrt(variance) * normal_quantile(self.uncertainty, (1 + confidence) / 2)
        return np.asarray(self.scale.values(np.interp(times, self.points.t, self.y) + np.outer([-1, 0, 1], reach)))

    def outline(self, rows: slice) -> Outline:
        t = self.points.t[rows]
        return Outline(self.y[rows], np.sqrt(self.rates_up_to(t)[1:] * np.diff(t) * self.uncertainty.factors.max()))

    def rates_up_to(self, times: Floats) -> Floats:
        """The rate just before each of these sorted times."""
        t = self.points.t
        before, after = max(0.0, t[0] - times[0]), max(0.0, times[-1] - t[-1])
        rates = self.rates(before, after)
        if isinstance(rates, np.ndarray):
            return np.asarray(rates[np.maximum(t.searchsorted(times) - (before == 0), 0)])
        return np.full(len(times), rates)

    def warnings(self) -> list[Remark]:
        """Warn if the steps contradict the given sigma2, or do not fit any constant variance."""
        t, place, warnings = self.points.t, self.points.origin, super().warnings()
        in_size, pattern = misfit(t, self.y, None if self.facts.origin else self.facts.sigma2)
        if in_size:
            estimate = mean_rate(t, self.y)
            cause = f"the data contradict sigma2 = {self.facts.sigma2:.6g}: their increments give {estimate:.6g}"
            remedy = (Setting("sigma2", "auto"), " would use that") if estimate > 0 else ""
            warnings.append(Remark("contradicted variance", cause, remedy, place))
        if pattern:
            cause = f"the points do not fit one constant sigma2, so intervals may miss: {pattern}"
            warnings.append(Remark("changing variance", cause, (USE_LOCAL, " allows for that"), place))
        return warnings
