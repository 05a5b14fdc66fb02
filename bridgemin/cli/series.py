"""What `estimate` and `fill` share: read one series or several, work on each, and hand over the report."""

import time
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from bridgemin.options import Dialect, ModelOptions, Question
from bridgemin.reading.files import read_file, read_groups
from bridgemin.reading.source.text import path_of

if TYPE_CHECKING:
    from bridgemin.experiments.each_series import Work


def run_on_series(
    command: str, given: Mapping[str, Any], own: dict[str, Any], work_for: Callable[[Question], "Work"]
) -> None:
    """`own` has the checked options that only this command has. `work_for` is called once the file has been read."""
    began, model, question = time.perf_counter(), ModelOptions.among(given), Question.among(given)
    path, dialect = path_of(given["file"]), Dialect.among(given)
    if given["by"] is not None:
        series = read_groups(path, dialect, given["by"], bars=True)
    else:
        points = read_file(path, dialect, bars=True)
        series = {points.names[1]: points}

    # Imported only now, so that a bad file is refused quickly.
    from bridgemin.cli.saving import hand_over
    from bridgemin.experiments.each_series import report_each
    from bridgemin.running.workers import runner_with_workers

    with runner_with_workers(given["jobs"], given["scheduler"], given["quiet"]) as runner:
        report = report_each(command, work_for(question), series, model, runner.map)
    asked = asdict(question) | asdict(model) | {"model": model.name, "by": given["by"]} | own
    hand_over(report, given, {key: value for key, value in asked.items() if key in given}, series, began)
