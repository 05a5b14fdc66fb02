"""Tests of the simulated figures of a user's own experiments on points."""

from collections.abc import Iterator
from math import floor, isclose, isnan, log, sqrt

import numpy as np
from scipy.special import expit

from bridgemin.core.bridge.extreme_law import ExtremeLaw
from bridgemin.core.bridge.interval_methods import RIEMANN_VARIATION
from bridgemin.core.montecarlo.summaries import half_width
from bridgemin.experiments.config.point_configs import PointsConfig
from bridgemin.experiments.on_points.problem import Problem
from bridgemin.outputs.report import Report
from bridgemin.paper.verify import p_values
from bridgemin.paper.verify.comparison import Comparison
from bridgemin.paper.verify.integrity import TOLERANCE
from bridgemin.paper.verify.own_tables import TOO_FEW, OwnTable, Row, Untested, is_random_method, number

# The log-odds of the quantiles over which the kurtosis is summed. They reach chances of 1e-13.
LOG_ODDS = np.linspace(-30, 30, 61)
# The std is tested only with this many draws for each unit of kurtosis, since rare draws decide it otherwise.
DRAWS_PER_KURTOSIS = 10


def compare_counts(table: OwnTable) -> Iterator[Comparison]:
    """Test each count of a histogram or of the intervals, and their running totals, which show a shift of the whole."""
    draws = table.run.config["samples"]
    counts, frequencies = (np.array([number(row[name]) for row, _ in table.rows]) for name in ("count", "frequency"))
    chances = np.array([number(fresh["exact"]) for _, fresh in table.rows])
    found = Comparison(table.file, "counts")
    found.require(np.allclose(frequencies * draws, counts), "the frequencies are not those of the counts")
    found.p_values["a count is not the exact law's"] = p_values.of_counts(counts, draws, chances)
    found.p_values["they lean to one side of the exact law"] = p_values.of_counts(
        counts.cumsum(), draws, chances.cumsum()
    )
    yield found


def compare_summary(table: OwnTable) -> Iterator[Comparison | Untested]:
    """Test the mean, the std, the quantiles and the levels of `sim-min`."""
    config, draws = table.experiment.config, table.run.config["samples"]
    assert isinstance(config, PointsConfig)
    law = Problem(table.experiment.points["points"], config, Report("")).exact.value
    for stored, fresh in table.rows:
        name, estimate, exact = fresh["statistic"], number(stored["estimate"]), number(fresh["exact"])
        if name in ("mean", "std"):
            p = _p_of_moment(stored, law, draws, config.confidence)
        elif name.startswith("P("):
            p = p_values.of_counts(np.round(estimate * draws), draws, exact)
        elif isnan(estimate):
            p = None
        else:
            # The estimate lies between the draws of this rank and the next, so that many draws are below it.
            share = 0.5 if name == "median" else float(name.removeprefix("q"))
            p = p_values.of_counts(floor(1 + share * (draws - 1)), draws, law.cdf(estimate))
        if p is None:
            yield table.untested(fresh, TOO_FEW)
        else:
            found = table.comparison(fresh, estimate, exact)
            found.p_values[f"it is not the exact value, {found.exact}"] = p
            yield found


def _p_of_moment(row: Row, law: ExtremeLaw, draws: int, confidence: float) -> float | None:
    """The p-value of the mean or the std, or None if there are too few draws. The std is tested as a mean square."""
    if draws < p_values.FEWEST_DRAWS:
        return None
    estimate, low, high = (number(row[column]) for column in ("estimate", "ci_low", "ci_high"))
    errors_across = 2 * half_width(1, draws, confidence)
    if row["statistic"] == "mean":
        if not isclose(estimate, (low + high) / 2, abs_tol=TOLERANCE.rtol * law.std()):
            return 0.0
        errors = law.std() / sqrt(draws), (high - low) / errors_across
        return p_values.of_mean(abs(estimate - law.mean()), draws, *errors)
    shares = expit(LOG_ODDS)
    kurtosis = np.average(((law.ppf(shares) - law.mean()) / law.std()) ** 4, weights=shares * (1 - shares))
    if not draws >= DRAWS_PER_KURTOSIS * kurtosis:
        return None
    if not 0 < low <= estimate <= high:
        return 0.0
    # The interval of the std is symmetric in its logarithm.
    ratio = (estimate / law.std()) ** 2
    errors = sqrt((kurtosis - 1) / draws), 2 * ratio * log(high / low) / errors_across
    return p_values.of_mean(abs(ratio - 1), draws, *errors)


def compare_methods(table: OwnTable) -> Iterator[Comparison | Untested]:
    """Test the random methods of `prob-interval`, each of which shows the worst of its runs."""
    config = table.run.config
    runs = config["repeats"] if isinstance(config["repeats"], int) else 1
    for stored, fresh in table.rows:
        if not is_random_method(fresh):
            continue
        chance, exact = number(stored["probability"]), number(fresh["probability"]) - number(fresh["error"])
        found = table.comparison(fresh, chance, exact)
        fits = isclose(chance - number(stored["error"]), exact, abs_tol=p_values.CHANCE_ERROR)
        found.require(fits, f"its error is not its distance from the exact value, {found.exact}")
        if fresh["method"] == "simulation":
            p = p_values.of_counts(np.round(chance * config["samples"]), config["samples"], exact)
            found.p_values[f"it is not the exact value, {found.exact}"] = min(1.0, runs * p)
        elif fits and any(f"{fresh['method']} is off" in warning for warning in table.run.entry["warnings"]):
            yield table.untested(fresh, "the run warned that this method is off")
            continue
        else:
            within = abs(chance - exact) <= RIEMANN_VARIATION / config["subintervals"]
            found.require(within, f"it is further from the exact value, {found.exact}, than its error bound")
        yield found
