"""Tests of the simulated figures in the tables of a user's own run, against their exact values."""

from collections.abc import Hashable, Iterator, Mapping
from functools import cache
from math import floor, isclose, isnan, nan, sqrt
from typing import Any

import numpy as np
import pandas as pd

from bridgemin.core.montecarlo.summaries import half_width
from bridgemin.experiments.config.loading import Experiment
from bridgemin.experiments.config.point_configs import PointsConfig
from bridgemin.experiments.on_points.problem import Problem
from bridgemin.outputs.report import Report
from bridgemin.outputs.table_differences import KEY_COLUMNS
from bridgemin.paper.verify import p_values
from bridgemin.paper.verify.comparison import Comparison
from bridgemin.paper.verify.integrity import TOLERANCE
from bridgemin.paper.verify.stored_runs import StoredRun, tables_as_text

# The text of a row's cells, by column.
Row = Mapping[Hashable, Any]
# For each row, a comparison or the reason why it is not tested.
Outcomes = Iterator[Comparison | str]
# The columns that tell the rows of a table apart.
LABEL_COLUMNS = {*KEY_COLUMNS, "sigma2", "assumed_sigma2"}

NO_EXACT = "no exact value is known"
TOO_FEW = "there are too few draws"
# With fewer draws than this, a mean is not tested.
FEWEST_DRAWS = 30
# A row whose p-value is under SUSPICIOUS gets a second standard error, from PILOT_PATHS new paths.
SUSPICIOUS = 1e-3
PILOT_PATHS = 2000
# Two strategies may differ on rare paths only. This is the size of such a difference, relative to a mean error.
RARE_DIFFERENCE = 2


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
            yield "a grid biases the errors"
        else:
            distance = max(0.0, abs(value - exact) - TOLERANCE.rtol * exact)
            margin = half_width(error, paths, run.config["confidence"])
            if column == "quotient":
                # Rare differences that add up to this distance have a Poisson count, whose spread no sample may show.
                error = max(error, sqrt(RARE_DIFFERENCE * max(1, exact) * distance / paths))
            if (p := p_values.of_mean(distance, paths, error)) < SUSPICIOUS:
                p = p_values.of_mean(distance, paths, error, pilot_errors()[index])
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
    assert isinstance(experiment.config, PointsConfig)
    law = Problem(experiment.points["points"], experiment.config, Report("")).exact.value
    for row in table.to_dict("records"):
        name = row["statistic"]
        estimate, low, high, exact = (number(row[column]) for column in ("estimate", "ci_low", "ci_high", "exact"))
        if name in ("mean", "std") and draws < FEWEST_DRAWS:
            yield TOO_FEW
        elif name == "std" and experiment.config.log:
            yield "rare draws may decide a std under log"
        elif name == "std":
            # The variance is tested as a mean of squares. The interval of the std is symmetric in its logarithm.
            ratio, widths = (estimate / exact) ** 2, half_width(1, draws, experiment.config.confidence)
            errors = sqrt((law.stats("k") + 2) / draws), ratio * np.log(high / low) / widths
            yield _comparison(file, row, estimate, exact, p_values.of_mean(abs(ratio - 1), draws, *errors))
        elif name == "mean":
            own_error = (high - low) / (2 * half_width(1, draws, experiment.config.confidence))
            p = p_values.of_mean(abs(estimate - exact), draws, law.std() / sqrt(draws), own_error)
            found = _comparison(file, row, estimate, exact, p)
            is_central = isclose(estimate, (low + high) / 2, abs_tol=TOLERANCE.rtol * law.std())
            found.require(is_central, "it is not in the middle of its interval")
            yield found
        elif name.startswith("P("):
            yield _comparison(file, row, estimate, exact, p_values.of_counts(np.round(estimate * draws), draws, exact))
        elif isnan(estimate):
            yield TOO_FEW
        else:
            # The estimate lies between the draws of this rank and the next, so that many draws are below it.
            share = 0.5 if name == "median" else float(name.removeprefix("q"))
            rank = floor(1 + share * (draws - 1))
            yield _comparison(file, row, estimate, exact, p_values.of_counts(rank, draws, law.cdf(estimate)))


def compare_counts(file: str, table: pd.DataFrame, draws: int) -> Outcomes:
    """Test each count of a histogram or of the intervals, and their running totals, which show a shift of the whole."""
    counts, frequencies, chances = (table[name].map(number).to_numpy() for name in ("count", "frequency", "exact"))
    found = Comparison(file, "counts")
    found.require(np.allclose(frequencies * draws, counts), "the frequencies are not those of the counts")
    found.p_values["a count is not the exact law's"] = p_values.of_counts(counts, draws, chances)
    found.p_values["they lean to one side"] = p_values.of_counts(counts.cumsum(), draws, chances.cumsum())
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
