"""The commands that run a config, made from the catalogue of experiments."""

from typing import Any

import click

from bridgemin.catalogue import EXPERIMENTS
from bridgemin.cli import options

# The options that say how to run and what to print. All others override keys of the config.
RUN_OPTIONS = ("out", "form", "quiet", "jobs", "scheduler", "resume", "remeasure")


def experiment_command(name: str) -> click.Command:
    kind = EXPERIMENTS[name]
    shared_options = options.on_points if kind.takes_points else options.on_paths
    explanation = "CONFIG is a YAML file; options override it."
    if kind.takes_points:
        explanation += " A data file may stand in its place, for --points."

    @shared_options
    def command(config: str | None, settings: tuple[str, ...], **given: Any) -> None:
        from bridgemin.cli.choosing import chosen_experiments

        how_to_run = {option: given.pop(option) for option in RUN_OPTIONS}
        chosen = chosen_experiments(name, config, settings, given)
        # Imported only now, so that bad input is refused quickly.
        from bridgemin.cli.runs import run_experiments

        run_experiments(chosen, **how_to_run)

    return click.command(name, help=f"{kind.summary}\n\n{explanation}", short_help=kind.summary)(command)
