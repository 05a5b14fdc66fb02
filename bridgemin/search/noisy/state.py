"""The search of a function whose values have errors. Its answers are about the noiseless function."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import nan

import numpy as np
from scipy.special import chdtrc

from bridgemin.core.base import Floats
from bridgemin.logbook import Logbook
from bridgemin.names import AUTO_NOISE
from bridgemin.option_values import sds_of_noise
from bridgemin.remarks import Remark, Setting, counted
from bridgemin.search.noisy.rule import FEWEST_VALUES, NoisyEvaluations, are_penalties
from bridgemin.search.outlook import Outlook, likeliest, pieces_between, without_interval
from bridgemin.search.state import Search

MODEL = "noisy"
# The p-value below which the scatter of repeated values at one t is taken to contradict the stated noise.
IMPLAUSIBLE = 1e-4
# From this posterior probability of a flat function on, t is said to have no clear effect.
PERHAPS_FLAT = 0.05


@dataclass(frozen=True)
class NoisySearch(Search):
    """A search with errors in its values. `noise` is their sd, a percentage of the value, or AUTO_NOISE to learn it."""

    noise: float | str = AUTO_NOISE

    @cached_property
    def _penalised(self) -> Floats:
        return self.everything.t[are_penalties(self.everything)]

    @cached_property
    def _noisy(self) -> NoisyEvaluations:
        """The evaluations as the noisy rule sees them: it looks for a minimum, and penalties count as failures."""
        means, (t, x) = self.everything, self.points.each_reading
        t, x = self._positions(t), x[self.axis.holds(t)]
        is_kept, is_known = ~np.isin(t, self._penalised), ~np.isin(means.t, self._penalised)
        failed, pending = np.union1d(means.failed, self._penalised), self._positions(self.pending)
        means = replace(means, t=means.t[is_known], x=means.x[is_known], failed=failed, pending=pending)
        t, x, failed = t[is_kept], x[is_kept], np.union1d(self._positions(self.points.unvalued), self._penalised)
        y = (-1 if self.maximum else 1) * (np.log(x) if self.options.log else x)
        noisy = NoisyEvaluations(means, means.within(*self.known.bounds), t, y, self._sds(x), failed)
        depends_on_value = noisy.noise is not None and np.ptp(noisy.noise) > 1e-9 * noisy.noise.max(initial=0)
        if depends_on_value and (posterior := (first := replace(noisy, noise=None).best_warped()).posterior):
            # An sd proportional to the observed value would overweight values that are low by luck, so use fitted ones.
            fitted = first.values(posterior.weights @ posterior.means(first.places(t)))
            noisy = replace(noisy, noise=self._sds(self._in_own_units(fitted)))
        return noisy.best_warped()

    def _sds(self, values: Floats) -> Floats | None:
        if self.noise == AUTO_NOISE or not len(values):
            return None
        return np.asarray(sds_of_noise(self.noise, values) / (values if self.options.log else 1))

    def _in_own_units(self, minimised: Floats) -> Floats:
        values = -minimised if self.maximum else minimised
        with np.errstate(over="ignore"):
            return np.exp(values) if self.options.log else values

    def _values(self, y: Floats) -> Floats:
        return np.clip(self._in_own_units(self._noisy.values(y)), *self.options.bounds)

    @property
    def running(self) -> Floats:
        return self.pending

    @property
    def times_left(self) -> float:
        return np.inf

    def propose(self, count: int) -> Floats:
        return self._times(self._noisy.next_points(count, self._budget_within_bounds))

    @property
    def best(self) -> tuple[float, float]:
        if (posterior := self._noisy.posterior) is None:
            return super().best
        t, mean = self._noisy.best
        mean += posterior.chance_of_flat * (posterior.flat.fit.coefficients.item() - mean)
        return float(self._times(np.array([t]))[0]), float(self._values(np.array(mean)))

    @property
    def about_noise(self) -> dict[str, float]:
        """The value observed at the best point, and the noise sd there, in the values' units even with `log`."""
        if not len(self.known.t):
            return {"observed": nan, "noise": nan}
        (t, value), posterior, sd = self.best, self._noisy.posterior, nan
        if self.noise != AUTO_NOISE:
            sd = float(sds_of_noise(self.noise, np.array([value]))[0])
        elif posterior is not None:
            sd = float(np.median(posterior.noise_sds.repeat(posterior.counts))) * self._noisy.unit
            sd *= value if self.options.log else 1
        return {"observed": float(self.points.x[self.points.t.searchsorted(t)]), "noise": sd}

    @cached_property
    def _drawn(self) -> tuple[Floats, Floats, Floats]:
        """Posterior draws: the times, a column of values per draw, and its minimum from each time to the next."""
        noisy, (since, until) = self._noisy, self._noisy.known.reach
        assert noisy.posterior is not None
        times = noisy.candidates
        times = np.union1d(times[(since <= times) & (times <= until)], noisy.everything.t)
        functions, minima = noisy.posterior.draw(noisy.places(times))
        first, last = times.searchsorted(since), times.searchsorted(until, "right") - 1
        times, functions, minima = times[first : last + 1], functions[first : last + 1], minima[first:last]
        if self.integer:
            # There is nothing between two neighbouring whole numbers.
            are_neighbours = np.diff(self.axis.nearest_times(times)) == 1
            minima = np.where(are_neighbours[:, None], np.minimum(functions[:-1], functions[1:]), minima)
        return times, functions, minima

    def curve(self, confidence: float) -> tuple[Floats, Floats]:
        if self._noisy.posterior is None:
            return super().curve(confidence)
        times, functions, _ = self._drawn
        band = np.quantile(functions, [(1 - confidence) / 2, 0.5, (1 + confidence) / 2], axis=1)
        return self.axis.times(times), self._values(band)

    def _outlook(self, confidence: float) -> Outlook:
        """The outlook. The best point may be the extreme, so the interval ends at a quantile of the function there."""
        if self._noisy.posterior is None:
            if not len(self.known.t):
                return super()._outlook(confidence)
            cause = f"there is no interval until there are {FEWEST_VALUES} values, and two of them differ"
            return without_interval(cause, "so far, the best value is as it was observed")
        times, functions, of_pieces = self._drawn
        at_best, minima = functions[times.searchsorted(self._noisy.best[0])], of_pieces.min(axis=0)
        ends = np.array([np.quantile(minima, (1 - confidence) / 2), np.quantile(at_best, (1 + confidence) / 2)])
        low, high = sorted(self._values(ends).tolist())
        chances = np.bincount(of_pieces.argmin(axis=0), minlength=len(of_pieces)) / len(minima)
        how = "seems" if self.noise == AUTO_NOISE else "is stated"
        description = (
            f"these are for the function without its noise, whose sd {how} to be {self.about_noise['noise']:.2g}"
        )
        if self._noisy.posterior.chance_of_flat > PERHAPS_FLAT:
            description = f"t has no clear effect, since the values could be a constant plus noise; {description}"
        return Outlook(
            MODEL,
            description,
            (low, high),
            expected_gain=float(np.abs(self._values(at_best) - self._values(minima)).mean()),
            candidates=pieces_between(times)[likeliest(chances, confidence)],
            logbook=Logbook(warnings=[*self._warnings_about_penalties(), *self._warnings_about_stated_noise()]),
        )

    def _warnings_about_penalties(self) -> tuple[Remark, ...]:
        if not len(self._penalised):
            return ()
        first = self.points.label(self._times(self._penalised)[0])
        cause = (
            f"the values at {counted(len(self._penalised), 'point')}, from t = {first} on, "
            "are so much worse than all others that they count as failed evaluations"
        )
        return (Remark("penalties", cause, "give NaN for a value that only marks a failure"),)

    def _warnings_about_stated_noise(self) -> tuple[Remark, ...]:
        """Warn if a chi-square test finds that values at the same t scatter more than the stated noise allows."""
        t, x = self.points.each_reading
        if self.noise == AUTO_NOISE or len(t) == len(self.points.t):
            return ()
        means = self.points.x[self.points.t.searchsorted(t)]
        with np.errstate(over="ignore"):
            misfit = np.sum(((x - means) / (sds_of_noise(self.noise, means) + np.finfo(float).tiny)) ** 2)
        if chdtrc(len(t) - len(self.points.t), misfit) > IMPLAUSIBLE:
            return ()
        cause = ("values at the same t differ by far more than ", Setting("noise", self.noise), " allows")
        return (Remark("contradicted noise", cause, (Setting("noise", AUTO_NOISE), " would learn it")),)
