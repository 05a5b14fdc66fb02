"""Tests of the simulated figures in the tables of a user's own run, against their exact values."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import cache
from math import floor, isclose, isnan, nan, sqrt
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincc, stdtr

from bridgemin.core.base import AccuracyError
from bridgemin.core.expected_error.error_law import ErrorLaw
from bridgemin.core.montecarlo.summaries import half_width
from bridgemin.experiments.comparison import outputs_of
from bridgemin.experiments.config.comparison_configs import ComparisonConfig
from bridgemin.experiments.config.loading import Experiment
from bridgemin.experiments.config.point_configs import PointsConfig
from bridgemin.experiments.on_points.problem import Problem
from bridgemin.outputs.report import Report
from bridgemin.outputs.table_differences import KEY_COLUMNS
from bridgemin.paper.verify.comparison import Comparison
from bridgemin.paper.verify.integrity import TOLERANCE
from bridgemin.paper.verify.stored_runs import StoredRun, tables_as_text
from bridgemin.running.runner import Runner

# The text of a row's cells, by column.
Row = Mapping[Hashable, Any]
# For each row, a comparison or the reason why it is not tested.
Outcomes = Iterator[Comparison | str]
# The columns that tell the rows of a table apart.
LABEL_COLUMNS = {*KEY_COLUMNS, "sigma2", "assumed_sigma2"}

NO_EXACT = "no exact value is known"
GRID_BIAS = "a grid biases the errors"
TOO_FEW = "there are too few draws"
# With fewer draws than this, a mean is not tested.
FEWEST_DRAWS = 30
# A row whose p-value is under SUSPICIOUS gets a second standard error, from PILOT_PATHS new paths.
SUSPICIOUS = 1e-3
PILOT_PATHS = 2000
# Two strategies may differ on rare paths only. This is the size of such a difference, relative to a mean error.
RARE_DIFFERENCE = 2
# A bound on the absolute error of a computed probability, also when many are added up.
CHANCE_ERROR = 1e-10


class ExactLaw(NamedTuple):
    """What the tests of statistics need of the draws' law. The functions may raise AccuracyError."""

    cdf: Callable[[float], Any]
    std: Callable[[], float]
    kurtosis: Callable[[], float]
    std_of_square: float = nan

    @classmethod
    def of_error(cls, law: ErrorLaw, sd: float) -> "ExactLaw":
        """The law of an error on the unit bridge, multiplied by `sd`."""
        mean, square, cube, fourth = map(law.moment, (1, 2, 3, 4))
        kurtosis = (fourth - 4 * mean * cube + 6 * mean**2 * square - 3 * mean**4) / law.std**4
        return cls(
            lambda size: 1 - law.sf(np.array(size / sd)),
            lambda: sd * law.std,
            lambda: kurtosis,
            sd**2 * sqrt(fourth - square**2),
        )


def compare_errors(file: str, table: pd.DataFrame, run: StoredRun, key: str) -> Outcomes:
    """Test each row of the table `errors` or `quotients`."""
    paths, column = run.config["paths"], "mean" if key == "errors" else "quotient"

    @cache
    def pilot_errors() -> list[float]:
        changes = {"paths": PILOT_PATHS, "seed": run.config["seed"] ^ 1, "exact": False, "show": [key]}
        return [number(text) * sqrt(PILOT_PATHS / paths) for text in tables_as_text(run.load(changes))[key]["se"]]

    for index, row in enumerate(table.to_dict("records") if paths else []):
        value, error, low, high, exact = (number(row[name]) for name in (column, "se", "ci_low", "ci_high", "exact"))
        if isnan(exact):
            yield NO_EXACT
        elif paths < FEWEST_DRAWS:
            yield TOO_FEW
        elif row["model"].startswith("ou-grid"):
            yield GRID_BIAS
        else:
            distance = max(0.0, abs(value - exact) - TOLERANCE.rtol * exact)
            margin = half_width(error, paths, run.config["confidence"])
            if column == "quotient":
                # Rare differences that add up to this distance have a Poisson count, whose spread no sample may show.
                error = max(error, sqrt(RARE_DIFFERENCE * max(1, exact) * distance / paths))
            if (p := p_value_of_mean(distance, paths, error)) < SUSPICIOUS:
                p = p_value_of_mean(distance, paths, error, pilot_errors()[index])
            found = _comparison(file, row, value, exact, p)
            for end, due in (low, value - margin), (high, value + margin):
                if not isclose(end, due, abs_tol=TOLERANCE.rtol * margin):
                    found.problems = [f"its interval is not that of its {column} and se"]
            yield found


def quotients_off_their_means(errors: pd.DataFrame, quotients: pd.DataFrame) -> Iterator[str]:
    """The labels of each quotient that is not that of its two mean errors. This finds an edit too small for a test."""
    means = {_labels(row): number(row["mean"]) for row in errors.to_dict("records")}
    for row in quotients.to_dict("records"):
        mean, baseline = (means.get(_labels(row | {"strategy": row[name]}), nan) for name in ("strategy", "baseline"))
        if abs(number(row["quotient"]) * baseline - mean) > TOLERANCE.rtol * abs(mean):
            yield _labels(row)


def compare_summary(file: str, table: pd.DataFrame, draws: int, experiment: Experiment) -> Outcomes:
    """Test the mean, the std, the quantiles and the levels of `sim-min`."""
    config = experiment.config
    assert isinstance(config, PointsConfig)
    law = Problem(experiment.points["points"], config, Report("")).exact.value
    exact = ExactLaw(law.cdf, law.std, lambda: law.stats("k") + 3)
    for row in table.to_dict("records"):
        if row["statistic"] == "std" and config.log:
            yield "rare draws may decide a std under log"
        else:
            yield _compare_statistic(file, row, exact, draws, config.confidence)


def compare_distribution(file: str, table: pd.DataFrame, draws: int, experiment: Experiment) -> Outcomes:
    """Test each statistic of the table `distribution`. `experiment` is the run without its paths."""
    config = experiment.config
    assert isinstance(config, ComparisonConfig)
    outcomes = outputs_of(config, Report(""), Runner()).rows
    for index, row in enumerate(table.to_dict("records") if draws else []):
        outcome = outcomes[index * len(outcomes) // len(table)]
        if outcome.law is None or isnan(number(row["exact"])):
            yield NO_EXACT
        elif outcome.cell.labels["model"].startswith("ou-grid"):
            yield GRID_BIAS
        else:
            law = ExactLaw.of_error(outcome.law, outcome.cell.bridge.sd)
            yield _compare_statistic(file, row, law, draws, config.confidence)


def _compare_statistic(file: str, row: Row, law: ExactLaw, draws: int, confidence: float) -> Comparison | str:
    """Test one row of `statistic, estimate, ci_low, ci_high, exact`, or say why it cannot be tested."""
    name = row["statistic"]
    estimate, low, high, exact = (number(row[column]) for column in ("estimate", "ci_low", "ci_high", "exact"))
    if name in ("mean", "std", "rms") and draws < FEWEST_DRAWS:
        return TOO_FEW
    # The half-width of an interval, in standard errors.
    reach = half_width(1, draws, confidence)
    try:
        if name == "mean":
            errors = law.std() / sqrt(draws), (high - low) / (2 * reach)
            p = p_value_of_mean(abs(estimate - exact), draws, *errors)
        elif name == "std":
            # The variance is tested as a mean of squares. The interval of the std is symmetric in its logarithm.
            ratio = (estimate / exact) ** 2
            errors = sqrt((law.kurtosis() - 1) / draws), ratio * np.log(high / low) / reach
            p = p_value_of_mean(abs(ratio - 1), draws, *errors)
        elif name == "rms":
            errors = law.std_of_square / sqrt(draws), (high**2 - estimate**2) / reach
            p = p_value_of_mean(abs(estimate**2 - exact**2), draws, *errors)
        elif name.startswith(("P(", "above_")):
            p = p_value_of_counts(np.round(estimate * draws), draws, exact)
        elif isnan(estimate):
            return TOO_FEW
        else:
            # The estimate lies between the draws of this rank and the next, so that many draws are below it.
            share = 0.5 if name == "median" else float(name.removeprefix("q"))
            p = p_value_of_counts(floor(1 + share * (draws - 1)), draws, law.cdf(estimate))
    except AccuracyError as cause:
        return f"its sampling error is not known: {cause}"
    found = _comparison(file, row, estimate, exact, p)
    if name == "mean":
        is_central = isclose(estimate, (low + high) / 2, abs_tol=TOLERANCE.rtol * law.std())
        found.require(is_central, "it is not in the middle of its interval")
    elif name in ("std", "rms") or name.startswith("above_"):
        found.require(low <= estimate <= high, "it is not in its interval")
    return found


def compare_counts(file: str, table: pd.DataFrame, draws: int) -> Outcomes:
    """Test each count of a histogram or of the intervals, and their running totals, which show a shift of the whole."""
    counts, frequencies, chances = (table[name].map(number).to_numpy() for name in ("count", "frequency", "exact"))
    found = Comparison(file, "counts")
    found.require(np.allclose(frequencies * draws, counts), "the frequencies are not those of the counts")
    found.p_values["a count is not the exact law's"] = p_value_of_counts(counts, draws, chances)
    found.p_values["they lean to one side"] = p_value_of_counts(counts.cumsum(), draws, chances.cumsum())
    yield found


def _comparison(file: str, row: Row, simulated: float, exact: float, p: float) -> Comparison:
    problem = f"it is not the exact value, {exact:.8g}"
    return Comparison(file, _labels(row), ours=f"{simulated:.8g}", exact=f"{exact:.8g}", p_values={problem: p})


def _labels(row: Row) -> str:
    return ", ".join(f"{column} = {text}" for column, text in row.items() if column in LABEL_COLUMNS)


def number(text: str) -> float:
    """The number in a cell, or NaN if it has none."""
    try:
        return float(text)
    except ValueError:
        return nan


def p_value_of_counts(counts: ArrayLike, total: int, chances: ArrayLike) -> float:
    """The p-value of some counts among `total` draws: the least of their exact binomial ones, times their number."""
    counts, chances = np.atleast_1d(counts), np.atleast_1d(chances)
    if not np.all((counts >= 0) & (counts <= total)):
        return 0.0
    low, high = np.clip(chances - CHANCE_ERROR, 0, 1), np.clip(chances + CHANCE_ERROR, 0, 1)
    at_least = np.where(counts > 0, betainc(counts, total - counts + 1, high), 1)
    at_most = np.where(counts < total, betaincc(counts + 1, total - counts, low), 1)
    return min(1.0, 2 * len(counts) * float(np.minimum(at_least, at_most).min()))


def p_value_of_mean(distance: float, draws: int, *standard_errors: float) -> float:
    """The p-value of a mean at this distance from its expectation, by Student's t with the largest standard error.

    Give both the sample's standard error and one that does not depend on the sample. Skewed draws that happen to miss
    their long tail have too small a standard error of their own. Those that hit it move further than a normal law
    allows, but their own standard error grows too. So the larger of the two is safe on both sides.
    """
    if distance <= 0:
        return 1.0
    error = max(standard_errors)
    return 2 * float(stdtr(draws - 1, -distance / error)) if error > 0 and np.isfinite(distance) else 0.0
