"""The paper's configs, run in memory with some of their keys changed."""

from collections.abc import Mapping
from typing import Any

from bridgemin.experiments.config.loading import Draft, Override, load
from bridgemin.experiments.dispatch import run_experiment
from bridgemin.outputs.report import Report
from bridgemin.outputs.text import as_csv
from bridgemin.running.runner import Runner


def run_changed(draft: Draft, changes: Mapping[str, Any]) -> Report:
    overrides = [Override((key,), value, "verify") for key, value in changes.items()]
    return run_experiment(load(draft, draft.kind, overrides), Runner())


def csv_files(report: Report) -> dict[str, bytes]:
    """The report's tables as `reproduce` would write them, by file name."""
    return {f"{stem}.csv": as_csv(report.tables[key].frame).encode() for key, stem in report.stems(report.tables)}
