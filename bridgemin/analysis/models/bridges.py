"""The paper's kind of model: a Brownian bridge in each gap, and a free motion outside the readings."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import sqrt

import numpy as np

from bridgemin.analysis.exact.extreme import ExactExtreme
from bridgemin.analysis.models.base import Model
from bridgemin.core.base import Floats
from bridgemin.core.bridge.draws import draw_paths
from bridgemin.core.bridge.extreme_law import ValueScale
from bridgemin.core.bridge.mixture import Mixture, band_half_width
from bridgemin.core.bridge.pieces import Pieces
from bridgemin.core.fitting.diagnostics import misfit
from bridgemin.core.fitting.steps import mean_rate
from bridgemin.core.fitting.uncertainty import CERTAIN
from bridgemin.core.paths import Paths
from bridgemin.errors import refusal
from bridgemin.remarks import DEMAND, Remark, Setting

USE_LOCAL = Setting("sigma2", "local")


class Bridges(Model):
    """Its variance per unit of t is `sigma2` everywhere, unless a subclass gives `rates` of its own."""

    uncertainty = CERTAIN

    def rates(self, before: float, after: float) -> float | Floats:
        """One rate for each piece, or one for all. Each of these lengths that is not 0 adds a free piece."""
        return self.sigma2

    def draw(self, times: Floats, count: int, rng: np.random.Generator) -> Paths:
        t, edges = self.points.t, self._edges(times[0], times[-1])
        # The readings on both sides of the times pin the paths down.
        known = slice(max(0, int(t.searchsorted(times[0], "right")) - 1), int(t.searchsorted(times[-1])) + 1)
        at = np.union1d(times, t[known])
        rates = self.rates(t[0] - edges[0], edges[-1] - t[-1])
        rates = np.broadcast_to(rates, len(edges) - 1)[np.maximum(np.searchsorted(edges, at) - 1, 0)]
        factors, weights = self.uncertainty
        if len(factors) > 1:
            rates = rates * rng.choice(factors, (count, 1), p=weights)
        y, asked = draw_paths(t[known], self.y[known], rates, at, count, rng), at.searchsorted(times)
        return Paths(times, y[:, asked], np.sqrt(rates[..., asked[1:]] * np.diff(times)), self.options.log)

    def exact_extreme(self, maximum: bool, since: float, until: float) -> ExactExtreme:
        edges, best = self._edges(since, until), float(self.points.x[self.points.best(maximum)])
        # The mathematics is always about a minimum, so for a maximum the values are negated.
        mixture = self._mixture(-self.y if maximum else self.y, edges)
        return ExactExtreme(edges, ValueScale(best, maximum, self.options.log), mixture)

    def exact_band(self, times: Floats, confidence: float) -> tuple[Floats, Floats]:
        edges, centre = self._edges(times[0], times[-1]), np.interp(times, self.points.t, self.y)
        reach = band_half_width(self._mixture(self.y, edges), edges, times, confidence)
        with np.errstate(over="ignore"):
            return (
                (np.exp(centre - reach), np.exp(centre + reach))
                if self.options.log
                else (centre - reach, centre + reach)
            )

    def _edges(self, since: float, until: float) -> Floats:
        """The times at which the pieces meet: those of the readings, and the free ends."""
        edges = self.points.t
        if since < edges[0]:
            edges = np.append(since, edges)
        return np.append(edges, until) if until > edges[-1] else edges

    def _mixture(self, y: Floats, edges: Floats) -> Mixture:
        t, (factors, weights) = self.points.t, self.uncertainty
        roughest, free_lengths = float(factors.max()), (float(t[0] - edges[0]), float(edges[-1] - t[-1]))
        with np.errstate(over="ignore"):
            rates = self.rates(*free_lengths) * roughest
        try:
            pieces = Pieces.between(t, y, rates, free_lengths)
        except ValueError as error:
            raise refusal("out of scale", str(error), self.points.origin) from None
        return Mixture(pieces, np.sqrt(factors) / sqrt(roughest), weights)

    @contextmanager
    def estimating(self) -> Iterator[None]:
        """For the work of finding sigma2, which raises a ValueError with the reason if it fails."""
        try:
            yield
        except ValueError as reason:
            place = self.points.origin._replace(key=("sigma2",))
            raise refusal(DEMAND, f"cannot be estimated, since {reason}", place, "give it a value") from None

    def doubts(self) -> list[Remark]:
        """About taking one constant variance."""
        t, place, doubts = self.points.t, self.points.origin, []
        in_size, pattern = misfit(t, self.y, None if self.origin else self.sigma2)
        if in_size:
            estimate = mean_rate(t, self.y)
            cause = f"the data contradict sigma2 = {self.sigma2:.6g}: their increments give {estimate:.6g}"
            remedy = (Setting("sigma2", "auto"), " would use that") if estimate > 0 else ""
            doubts.append(Remark("contradicted variance", cause, remedy, place))
        if pattern:
            cause = f"the points do not fit one constant sigma2, so intervals may miss: {pattern}"
            doubts.append(Remark("changing variance", cause, (USE_LOCAL, " allows for that"), place))
        return doubts
