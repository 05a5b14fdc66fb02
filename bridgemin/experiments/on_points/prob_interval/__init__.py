"""`prob-interval`: the chance that each interval holds the minimum."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from bridgemin.experiments.config.point_configs import ProbIntervalConfig
from bridgemin.experiments.dispatch import select
from bridgemin.experiments.on_points.prob_interval.case import Case
from bridgemin.experiments.on_points.prob_interval.tables import (
    costs_table,
    intervals_table,
    methods_layout,
    pairs_table,
    targets_table,
)
from bridgemin.experiments.on_points.problem import Problem
from bridgemin.outputs.report import Report, Table
from bridgemin.running.runner import Runner
from bridgemin.series.points import Points


def run(config: ProbIntervalConfig, points: dict[str, Points], report: Report, runner: Runner) -> None:
    cases = [Case(name, Problem(one_set, config, report), config) for name, one_set in points.items()]
    # Every method is checked before any is run, so that a refusal comes at once.
    for case in cases:
        for method in config.method:
            case.require_feasible(method)

    def for_all_cases(make: Callable[[Case], Table]) -> Callable[[], Table]:
        if config.sets is None:
            return partial(make, cases[0])
        return lambda: _stack({case.name: make(case) for case in cases}, config)

    tables = {
        "intervals": for_all_cases(intervals_table),
        "level": for_all_cases(lambda case: case.problem.level_table()) if config.level else None,
        "targets": for_all_cases(targets_table) if config.targets else None,
        "pairs": for_all_cases(pairs_table),
        "costs": for_all_cases(costs_table),
    }
    plot = cases[0].problem.data_plot if len(cases) == 1 else None
    select(report, config.show, tables, {"data": plot}, on_request=("pairs", "costs"))


def _stack(tables: dict[str, Table], config: ProbIntervalConfig) -> Table:
    """The tables of several sets as one, with the set's name in its first column."""
    first = next(iter(tables.values()))
    frames = [table.frame.assign(set=name) for name, table in tables.items()]
    frame = pd.concat(frames, ignore_index=True)[["set", *first.frame.columns]]
    resolution = {column: min(table.resolution[column] for table in tables.values()) for column in first.resolution}
    # The first line of `about` describes only one set's points and sigma2, so the column sigma2 is shown in its place.
    _, *about = first.about
    stacked = replace(
        first, columns=frame, about=about, hidden=(), context=(*first.context, "sigma2"), resolution=resolution
    )
    dated = {column for table in tables.values() for column in table.dates}
    stacked.dates = {column: partial(_stacked_dates, list(tables.values()), column) for column in dated}
    # Several methods on one interval of each set are laid out as the paper's Table 1.
    if "method" in frame and len(config.method) > 1 and len(config.intervals or []) == 1:
        stacked.layout = methods_layout
    return stacked


def _stacked_dates(tables: list[Table], column: str) -> "pd.Series[Any]":
    return pd.concat([table.frame_with_dates()[column] for table in tables], ignore_index=True)
