"""The tables of `prob-interval`: the chances of intervals and of pairs, the last values, and the methods' costs."""

import time
import tracemalloc
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from bridgemin import limits
from bridgemin.core.base import AccuracyError, Floats, Ints
from bridgemin.core.bridge.interval_methods import DEFAULT_ACCURACY, DEFAULT_METHOD, METHODS
from bridgemin.core.bridge.last_value import MovableEnd
from bridgemin.errors import bad_value
from bridgemin.experiments.config.point_configs import ProbIntervalConfig
from bridgemin.experiments.on_points.prob_interval.case import Case
from bridgemin.models.base import Model
from bridgemin.models.exact_extreme import ExactExtreme
from bridgemin.outputs.latex_grid import Columns, LatexColumn
from bridgemin.outputs.latex_text import math, wrapped
from bridgemin.outputs.report import Table

# The precision of the printed last value, as a fraction of the path's sd.
LAST_VALUE_RESOLUTION = 1e-5
METHOD_HEADINGS = {"error": "error", "time_ratio": "time", "memory_ratio": "memory"}


def intervals_table(case: Case) -> Table:
    problem, config = case.problem, case.config
    # The interval of each row: all that are wanted, once for each method.
    rows = np.tile(case.wanted, len(config.method))
    columns: dict[str, Any] = {"probability": np.concatenate([_worst_run(case, method) for method in config.method])}
    about = []
    if config.method != [DEFAULT_METHOD]:
        columns["method"] = np.repeat(config.method, len(case.wanted))
        columns["error"] = columns["probability"] - problem.exact.chances[rows]
        about = _about_methods(config)
    return problem.table_of_spans(
        f"Chance that each interval holds the {problem.question.extreme_name}",
        problem.edges,
        columns,
        about,
        rows,
        context=("method",),
        rank_by=None if config.intervals else "probability",
        floored=("probability",),
    )


def _worst_run(case: Case, method: str) -> Floats:
    """The probabilities from the run furthest from the default method. Warn if its error is larger than promised."""
    reference = case.problem.exact.chances[case.wanted]
    if method == DEFAULT_METHOD:
        return reference

    def error(chances: Floats) -> float:
        return float(np.abs(chances - reference).max())

    worst = max((case.compute(method, run) for run in range(case.runs(method))), key=error)
    if error(worst) > METHODS[method].promise(case.options(method)):
        points = "these points" if case.config.sets is None else f"the set {case.name}"
        cause = f"{method} is off by {error(worst):.2g} on {points}"
        case.problem.logbook.warn(f"{method} is off", cause, remedy=f"trust {DEFAULT_METHOD}")
    return worst


def _about_methods(config: ProbIntervalConfig) -> list[str]:
    about = [f"error is the difference from {DEFAULT_METHOD}, which is good to {DEFAULT_ACCURACY:g}."]
    if config.runs > 1:
        about.append(f"Random methods show the worst of {config.runs} runs.")
    if "rectangle" in config.method:
        about.append(f"rectangle is within {config.tolerance:g}, rigorously.")
    return about


def pairs_table(case: Case) -> Table:
    """The probability that one interval goes further than another, for each pair: the paper's equation (5)."""
    if not 2 <= len(case.wanted) <= limits.PAIRED_INTERVALS:
        cause = f"pairs needs from 2 to {limits.PAIRED_INTERVALS} intervals, not {len(case.wanted):,}"
        raise bad_value(f"{cause}; the key intervals picks some", "show")
    pairs = np.array(list(combinations(case.wanted, 2)))
    # Each pair has two rows, one for each order. Intervals are counted from 1 here, as in a config.
    columns = {
        "first": pairs.ravel() + 1,
        "second": pairs[:, ::-1].ravel() + 1,
        "probability": np.concatenate([chances_within(case.problem.exact, pair) for pair in pairs]),
    }
    further = "higher" if case.config.maximum else "lower"
    title = f"Chance that the first interval goes {further} than the second"
    return case.problem.table(title, columns, [], floored=("probability",))


def targets_table(case: Case) -> Table:
    """The last value that gives the first interval each target probability: the paper's Example 3.1."""
    model = case.problem.model
    targets = case.config.targets or []
    if len(model.points.t) < 3:
        raise bad_value("at least three points are needed", "targets")
    try:
        rise, last_x, sd = last_values(model, case.problem.exact, targets)
    except AccuracyError as error:
        raise bad_value(str(error), "targets") from None
    about = ["rise is from the point before it."]
    if model.facts.origin:
        about.append("The variances stay as they were fitted to the points as given.")
    return case.problem.table(
        "The last value that gives the first interval each chance",
        {"probability": targets, "rise": rise, "last_x": last_x},
        about,
        resolution={"last_x": LAST_VALUE_RESOLUTION * sd},
    )


def costs_table(case: Case) -> Table:
    """The time and the memory that each method takes, as in the paper's Table 1."""
    seconds, peak_bytes = [], []
    for method in case.config.method:
        # The first run pays for imports, and tracing memory slows the second, so only the third is timed.
        case.compute(method)
        peak_bytes.append(_peak_bytes(case, method))
        began = time.perf_counter()
        case.compute(method)
        seconds.append(time.perf_counter() - began)
    columns = {
        "method": case.config.method,
        "time_ratio": _relative_to_smallest(np.array(seconds)),
        "memory_ratio": _relative_to_smallest(np.array(peak_bytes)),
    }
    about = ["Measured in one run, so they vary; verify skips them."]
    return case.problem.table("Time and peak memory, relative to the best method", columns, about)


def _peak_bytes(case: Case, method: str) -> int:
    tracemalloc.start()
    try:
        case.compute(method)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    return peak


def _relative_to_smallest(costs: Floats) -> Floats:
    return np.asarray(np.round(costs / costs.min(), 2))


def methods_layout(table: Table) -> Columns:
    """The paper's Table 1 in LaTeX: a row for each method, and for each set of points its error or its costs."""
    results = []
    for name, rows in table.frame.groupby("set", sort=False):
        group = f"Set {wrapped(str(name))}"
        if "probability" in rows:
            most_accurate = rows["probability"].iloc[rows["error"].abs().argmin()]
            form = ".15g" if table.digits is None else f".{table.digits}f"
            group += f". Result:\n{math(format(most_accurate, form))}"
        for key, heading in METHOD_HEADINGS.items():
            if key in rows:
                results.append(LatexColumn(heading, "c", [math(f"{abs(value):.4g}") for value in rows[key]], group))
    return Columns([LatexColumn("method", "l", list(table.frame["method"].unique()))], results)


def chances_within(extreme: ExactExtreme, pair: Ints) -> Floats:
    """The probability that each of two intervals goes further than the other, found by ignoring all the rest."""
    both = extreme.mixture[pair]
    lowest = min(both.pieces.a.min(), both.pieces.b.min())
    alone = replace(both.pieces, a=both.pieces.a - lowest, b=both.pieces.b - lowest)
    return replace(both, pieces=alone).interval_probabilities()


class LastValues(NamedTuple):
    """Last values, each with its `rise` from the point before. `sd` is the whole path's, in that point's units."""

    rise: Floats
    last_x: Floats
    sd: float


def last_values(model: Model, extreme: ExactExtreme, targets: list[float]) -> LastValues:
    """The last value that gives the first interval each probability in `targets`. It may raise AccuracyError."""
    # The core works only with minima, so the values are negated for a maximum.
    path = MovableEnd(extreme.mixture, -extreme.scale.direction * model.y)
    depths = -np.array([path.rise_for(target) for target in targets])
    # These depths are measured from the penultimate point, so that point replaces the best one in the scale.
    scale = replace(extreme.scale, best=float(model.points.x[-2]))
    last_x = scale.value(depths)
    if scale.log and not np.all(np.isfinite(last_x) & (last_x >= np.finfo(float).tiny)):
        raise AccuracyError("under log, the last value for one of these chances is out of a double's range")
    # Adding 0 turns -0 into 0.
    return LastValues(scale.direction * scale.distance(depths) + 0.0, last_x, path.sd * float(scale.stretch(0.0)))
