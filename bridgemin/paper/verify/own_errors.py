"""Tests of the mean errors and the quotients of a user's own comparison of strategies."""

import re
from collections.abc import Iterator
from math import isclose, isnan, nan, sqrt
from typing import NamedTuple

from bridgemin.core.montecarlo.summaries import half_width
from bridgemin.core.simulators.ou_grid import OuGrid
from bridgemin.paper.verify import p_values
from bridgemin.paper.verify.comparison import Comparison
from bridgemin.paper.verify.integrity import TOLERANCE
from bridgemin.paper.verify.own_tables import NO_EXACT, TOO_FEW, OwnTable, Row, Untested, labels, number
from bridgemin.paper.verify.stored_runs import tables_as_text

# The number of new paths that give a second standard error, for a row that would fail by its own.
PILOT_PATHS = 2000
# A grid's minimum is too high by about this many sd of one step: -zeta(1/2)/sqrt(2 pi).
GRID_BIAS = 0.5826
# How far the true bias may be from that, as a fraction of it. Sampled times also move, to the nearest node.
GRID_DOUBT = 0.5
# That bias holds if the grid has this many steps for each sampled point, and for each time scale of the drift.
STEPS_PER_SCALE = 16
# Two strategies may differ on rare paths only. This is the size of such a difference, relative to a mean error.
RARE_DIFFERENCE = 2


class Expected(NamedTuple):
    """What a simulated value should come to, give or take `doubt`."""

    value: float
    doubt: float


def compare_errors(table: OwnTable, false_alarms: float) -> Iterator[Comparison | Untested]:
    """Test each row of the table `errors` or `quotients`. `false_alarms` is the most that the table can be allowed."""
    paths, column = table.run.config["paths"], "mean" if table.key == "errors" else "quotient"
    if not paths:
        return
    errors = {labels(row): number(row["exact"]) for row in table.fresh_tables["errors"].to_dict("records")}
    pilots: dict[str, dict[str, float]] = {}
    for stored, fresh in table.rows:
        expected = _expected(fresh, errors[labels(fresh)])
        if isnan(number(fresh["exact"])):
            yield table.untested(fresh, NO_EXACT)
        elif paths < p_values.FEWEST_DRAWS:
            yield table.untested(fresh, TOO_FEW)
        elif expected is None:
            yield table.untested(fresh, "the grid is too coarse for its bias to be known")
        else:
            value, error = number(stored[column]), number(stored["se"])
            found = table.comparison(fresh, value, expected.value)
            margin = half_width(error, paths, table.run.config["confidence"])
            ends = (number(stored["ci_low"]), value - margin), (number(stored["ci_high"]), value + margin)
            fits = all(isclose(end, due, abs_tol=TOLERANCE.rtol * margin) for end, due in ends)
            found.require(fits, f"its interval is not that of its {column} and se")

            distance = max(0.0, abs(value - expected.value) - expected.doubt)
            if column == "quotient":
                # Rare differences that add up to this distance have a Poisson count, whose spread no sample may show.
                error = max(error, sqrt(RARE_DIFFERENCE * max(1, expected.value) * distance / paths))
            p = p_values.of_mean(distance, paths, error)
            if p < false_alarms / len(table.rows):
                if fresh["n"] not in pilots:
                    pilots[fresh["n"]] = _pilot_errors(table, int(fresh["n"]))
                p = p_values.of_mean(distance, paths, error, pilots[fresh["n"]][labels(fresh)])
            found.p_values[f"the {column} is not the exact value, {found.exact}"] = p
            yield found


def quotients_off_their_means(errors: OwnTable, quotients: OwnTable) -> Iterator[str]:
    """A line for each quotient that is not that of its two mean errors. This finds an edit too small for any test."""
    means = {labels(row): number(row["mean"]) for row in errors.stored.to_dict("records")}
    for row in quotients.stored.to_dict("records"):
        mean, baseline = (means.get(labels(row | {"strategy": row[name]}), nan) for name in ("strategy", "baseline"))
        if abs(number(row["quotient"]) * baseline - mean) > TOLERANCE.rtol * abs(mean):
            yield f"{quotients.file}, {labels(row)}: the quotient is not that of the means in {errors.file}"


def _pilot_errors(table: OwnTable, n: int) -> dict[str, float]:
    """The standard error that each row at this n should have, by a short simulation with another seed."""
    config = table.run.config
    changes = {"paths": PILOT_PATHS, "seed": config["seed"] ^ 1, "n": [n], "exact": False, "show": [table.key]}
    rows = tables_as_text(table.run.load(changes))[table.key].to_dict("records")
    return {labels(row): number(row["se"]) * sqrt(PILOT_PATHS / config["paths"]) for row in rows}


def _expected(row: Row, exact_error: float) -> Expected | None:
    """The exact value, corrected for a grid, or None if that is too coarse. `exact_error` is the row's strategy's."""
    exact, bias = number(row["exact"]), _grid_bias(row)
    if bias is None:
        return None
    rounding = TOLERANCE.rtol * exact
    if "quotient" not in row or not bias:
        return Expected(exact - bias, rounding + GRID_DOUBT * bias)
    baseline = exact_error / exact - bias
    quotient = (exact_error - bias) / baseline
    return Expected(quotient, rounding + GRID_DOUBT * bias * max(1, quotient) / baseline)


def _grid_bias(row: Row) -> float | None:
    """How much too low the row's mean errors are. `ou-grid` is the only model on a grid that has exact errors."""
    model = re.fullmatch(r"ou-grid(?: grid=(\d+))?", row["model"])
    if model is None:
        return 0.0
    steps = 2 ** int(model[1] or OuGrid.grid)
    beta, sigma2, t0, t1, x0, x1, n = (number(row[name]) for name in ("beta", "sigma2", "t0", "t1", "x0", "x1", "n"))
    sd, pull = sqrt(sigma2 * (t1 - t0)), beta * (t1 - t0)
    drift = (abs(x1 - x0) + pull * max(abs(x0), abs(x1))) / sd
    if steps < STEPS_PER_SCALE * max(n + 1, pull, drift**2):
        return None
    return GRID_BIAS * sd / sqrt(steps)
