"""`run`, which runs any experiment that takes a config, and the result that it returns."""

import os
import time
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from bridgemin.errors import UserError, listed, quoted, warn_of
from bridgemin.experiments.comparison.cells import trial_of
from bridgemin.experiments.config.comparison_configs import ComparisonConfig
from bridgemin.experiments.config.fields import run_name
from bridgemin.experiments.config.from_python import load_from_python
from bridgemin.experiments.config.loading import Experiment
from bridgemin.experiments.dispatch import run_experiment
from bridgemin.limits import MOST_JOBS
from bridgemin.option_values import checked, whole
from bridgemin.outputs.folder import Results, publish, render_files, warnings_of_unnamed_run
from bridgemin.outputs.manifest import manifest_entry
from bridgemin.outputs.report import Report
from bridgemin.outputs.text import as_html, render
from bridgemin.remarks import Remark, as_argument, once_each
from bridgemin.running.sending import is_from_main, why_not_sendable, why_not_the_same
from bridgemin.running.workers import runner_with_workers

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def run(
    config: str | os.PathLike[str] | Mapping[str, Any],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    **keys: Any,
) -> "RunResult":
    """Run an experiment, with the same numbers and warnings as its command.

    The `strategies` of a comparison may include a function of your own, alone or in a dict with its `name` and
    `function`. It is called for each path as `function(f, n, rng)`, and may call the `SampledFunction` f at most n
    times. Take any random numbers from the NumPy generator `rng`, so that the seed decides them.

    Its `model` may be a function too, or a dict with its `name`, `function` and `grid`. It is called as
    `function(t, x0, x1, count, rng)`, and returns `count` paths from x0 to x1 at the times t, one a row.

    Args:
        config: The name of a packaged config such as `"table2"`, the name of a command such as `"sim-min"`, the path of
            a YAML file, or a dict with the same keys.
        jobs: The number of processes to work in. It changes no result.
        scheduler: The address of a Dask cluster to work on.
        keys: Config keys to override. Arrays may stand for lists, and a pandas Series for `points`.

    Returns:
        The run's tables and plots.

    Raises:
        ValueError: If the config is unusable, or a function of your own breaks the rules above, or raises.

    >>> run("table2", n=4, paths=0).table.exact.round(4).tolist()[0]
    0.2106
    """
    experiment, began = load_from_python(config, keys), time.perf_counter()
    report = _run_on_workers(experiment, checked("jobs", whole(1, MOST_JOBS), jobs), scheduler)
    warn_of(report.logbook.warnings)
    return RunResult(experiment, report, time.perf_counter() - began)


def _run_on_workers(experiment: Experiment, jobs: int, scheduler: str | None) -> Report:
    """Run the experiment on the workers, or in this process with a warning if a user's function cannot be sent."""
    functions = experiment.functions if jobs > 1 or scheduler else []
    reasons = {quoted(entry.name): why_not_sendable(entry.function, bool(scheduler)) for entry in functions}
    if not any(reasons.values()):
        with_main = any(is_from_main(entry.function) for entry in functions)
        with runner_with_workers(jobs, scheduler, quiet=False, with_main=with_main) as runner:
            if functions and runner.workers and isinstance(experiment.config, ComparisonConfig):
                with experiment.draft.blaming():
                    reasons = {" or ".join(reasons): why_not_the_same(trial_of(experiment.config), runner.workers)}
            if not any(reasons.values()):
                return run_experiment(experiment, runner)
    warn_of(
        Remark(f"{name} not sent", f"the run uses one process, as {name} cannot be sent to the workers: {reason}")
        for name, reason in reasons.items()
        if reason
    )
    with runner_with_workers(1, None, quiet=False) as runner:
        return run_experiment(experiment, runner)


class RunResult:
    """What `run` returns. It prints as the command does, and shows its tables and plots in a notebook."""

    def __init__(self, experiment: Experiment, report: Report, seconds: float) -> None:
        self._experiment = experiment
        self._report = report
        self._seconds = seconds
        self._notes_on_saving: list[Remark] = []
        # The working folder may change before the run is saved.
        self._inputs = [file.resolve() for file in experiment.input_files]

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table with all its columns, under its name in the config key `show`. The main table is first."""
        return {name: table.frame_with_dates() for name, table in self._report.tables.items()}

    @property
    def table(self) -> pd.DataFrame:
        """The main table, which the command prints as CSV."""
        if not self.tables:
            raise ValueError("this run has no table, since show lists only plots")
        return next(iter(self.tables.values()))

    @property
    def notes(self) -> list[str]:
        """The notes that the command would print, including those from the last call of `save`."""
        return once_each([*self._report.logbook.notes, *self._notes_on_saving], as_argument)

    def plot(self, name: str | None = None) -> "Figure":
        """One of the run's plots, as a Matplotlib figure.

        Args:
            name: The plot's name in the config key `show`. The default is the first plot.
        """
        from bridgemin.outputs.figures.rendering import draw_figure

        figures = self._report.figures
        name = next(iter(figures), None) if name is None else name
        if name is None or name not in figures:
            raise ValueError(f"this run has the plots {listed(list(figures)) or 'none'}; the key show asks for others")
        return draw_figure(figures[name]())

    def save(self, folder: str | os.PathLike[str], *, name: str | None = None, remeasure: bool = False) -> None:
        """Write the CSV, LaTeX, plots and manifest, as the command does.

        Args:
            folder: Where to write. A file in the way is kept under another name, with a warning.
            name: The name of the run and its files, in place of the config's. Runs of different names share a folder.
            remeasure: Also replace an earlier run's timings, and its files that differ only by rounding.

        Raises:
            OSError: If the folder cannot take the files. It is then left as it was.
        """
        experiment = self._experiment if name is None else self._experiment.renamed(checked("name", run_name, name))
        report, path = replace(self._report, name=experiment.name), Path(folder).expanduser()
        files = render_files(report)
        entry = manifest_entry(report, experiment.resolved(), files, self._seconds)
        try:
            if not experiment.is_named:
                warn_of(warnings_of_unnamed_run(path, report.name, entry, "give save a name"))
            published = publish([Results(path, files, {report.name: entry}, self._inputs)], remeasure)
        except UserError as error:
            raise OSError(str(error)) from None
        self._notes_on_saving = published.notes
        warn_of(published.warnings)

    def __repr__(self) -> str:
        return render([self._report], "table").text.rstrip()

    def _repr_html_(self) -> str:
        from bridgemin.outputs.figures.rendering import render_figure

        report = self._report
        parts = [as_html(table) for name, table in report.tables.items() if name not in report.unprinted]
        for name, make_figure in report.figures.items():
            picture = b64encode(render_figure(make_figure(), ["png"])["png"]).decode()
            parts.append(f'<img alt="{name}" style="max-width: 100%" src="data:image/png;base64,{picture}">')
        parts += [f"<p>Warning: {escape(text)}</p>" for text in once_each(report.logbook.warnings, as_argument)]
        return "\n".join(parts)
