"""Running validated experiments for a command: its workers, its checkpoint, and the output of its reports."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import click

from bridgemin.errors import UserError
from bridgemin.experiments.config.fingerprints import fingerprints
from bridgemin.experiments.config.loading import Experiment
from bridgemin.experiments.dispatch import run_experiment
from bridgemin.logbook import Logbook
from bridgemin.outputs.folder import (
    Results,
    check_folder,
    figure_files,
    figures_of,
    load_plotting,
    protect_inputs,
    table_files,
    warnings_of_unnamed_run,
)
from bridgemin.outputs.manifest import manifest_entry
from bridgemin.outputs.report import Report
from bridgemin.running.checkpoint import Checkpoint
from bridgemin.running.runner import Runner
from bridgemin.running.workers import runner_with_workers
from bridgemin.shell.console import print_remarks, print_reports, tell
from bridgemin.shell.saving import note_written, save_files


@dataclass
class FinishedRuns:
    """The reports of some experiments and, if they go to a folder, its files and manifest entries."""

    reports: list[Report] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)
    entries: dict[str, Any] = field(default_factory=dict)


def run_all(chosen: Sequence[Experiment], runner: Runner, with_files: bool) -> FinishedRuns:
    """Run the experiments in turn. Their files are made in memory, and nothing is written yet."""
    finished, unfinished = FinishedRuns(), []
    # With workers, a process beside them draws the plots while the next experiments run. Its imports begin at once.
    plotter = Runner()
    if with_files and len(chosen) > 1 and runner.workers:
        plotter = runner
        plotter.start(load_plotting)
    for experiment in chosen:
        began = time.perf_counter()
        report = run_experiment(experiment, runner)
        finished.reports.append(report)
        if with_files:
            plots = plotter.start(partial(figure_files, figures_of(report)))
            unfinished.append((experiment, report, table_files(report), plots, time.perf_counter() - began))
    for experiment, report, tables, plots, seconds in unfinished:
        files = tables | plots()
        if twice := sorted(files.keys() & finished.files.keys()):
            raise UserError(f"{report.name} and another run would both write {twice[0]}; give one of them another name")
        finished.files |= files
        finished.entries[report.name] = manifest_entry(report, experiment.resolved(), files, seconds)
    return finished


def run_for_command(
    command: str,
    chosen: Sequence[Experiment],
    out: str | None,
    form: str,
    quiet: bool,
    jobs: int,
    scheduler: str | None,
    resume: bool,
    remeasure: bool,
) -> None:
    """Run the experiments, print their reports and, with --out, write them. The other arguments are the options."""
    folder = None if out is None else Path(out)
    inputs = [file for experiment in chosen for file in experiment.input_files]
    if folder:
        protect_inputs(folder, _possible_tables(chosen), inputs)
        _warn_before_replacing(chosen, folder)
    label = chosen[0].name if len(chosen) == 1 else command
    with runner_for(label, chosen, folder, jobs, scheduler, resume, quiet) as runner:
        finished = run_all(chosen, runner, with_files=folder is not None)
        if folder:
            save_files([Results(folder, finished.files, finished.entries, inputs)], quiet, remeasure)
    print_reports(finished.reports, form, quiet)
    if folder and not quiet:
        note_written(folder, finished.files)
    elif not folder and not any(report.tables for report in finished.reports):
        tell("Warning", "show lists only plots, which need --out")


def _warn_before_replacing(chosen: Sequence[Experiment], folder: Path) -> None:
    """Warn at the start, while the user can still stop the run."""
    for experiment in chosen:
        if not experiment.is_named:
            warnings = warnings_of_unnamed_run(folder, experiment.name, experiment.resolved(), "add --set name=NAME")
            print_remarks([Report(experiment.name, logbook=Logbook(warnings=warnings))], quiet=True)


def _possible_tables(chosen: Sequence[Experiment]) -> Iterator[str]:
    """The names of the CSV files that the experiments may write, known before they run."""
    for experiment in chosen:
        yield f"{experiment.name}.csv"
        for key in experiment.config.output_names():
            yield f"{experiment.name}-{key}.csv"


@contextmanager
def runner_for(
    label: str,
    chosen: Sequence[Experiment],
    folder: Path | None,
    jobs: int,
    scheduler: str | None,
    resume: bool,
    quiet: bool,
) -> Iterator[Runner]:
    """A runner with the workers that the options ask for, which saves its work in `folder` under the name `label`.

    The saved work stays if the body of the `with` fails, and is removed if it succeeds. So write the results inside it.
    """
    if resume and folder is None:
        raise click.UsageError("--resume needs the --out of the stopped run.")
    checkpoint, tallies = None, {}
    if folder:
        check_folder(folder)
        checkpoint = Checkpoint(folder, label, fingerprints(chosen))
        if resume:
            tallies = checkpoint.load()
            done = sum(tally.done for tally in tallies.values())
            if not quiet:
                tell("Note", f"resuming after {done:,} blocks" if done else "no saved work; starting afresh")
        elif checkpoint.path.exists():
            tell("Warning", f"starting afresh over the saved work in {folder}; --resume would go on from it")
    with runner_with_workers(jobs, scheduler, quiet) as runner:
        runner.checkpoint, runner.tallies = checkpoint, tallies
        try:
            yield runner
        except BaseException as failure:
            if runner.save_quietly() and isinstance(failure, KeyboardInterrupt):
                raise KeyboardInterrupt("Finished work is saved; add --resume to go on.") from None
            raise
    if checkpoint:
        checkpoint.remove()
