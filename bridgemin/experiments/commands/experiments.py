"""The commands that run a config, made from the catalogue of experiments, and the schema of their configs."""

from typing import Any

import click

from bridgemin.experiments.catalogue import EXPERIMENTS
from bridgemin.experiments.commands import run_flags
from bridgemin.shell.help import Command

# The options that say how to run and what to print. All others override keys of the config.
RUN_OPTIONS = ("out", "form", "quiet", "jobs", "scheduler", "resume", "remeasure")


def experiment_command(name: str) -> click.Command:
    kind = EXPERIMENTS[name]
    shared_options = run_flags.on_points if kind.takes_points else run_flags.on_paths
    explanation = (
        "CONFIG is a YAML file, or the name of a packaged one such as table2 or figure2; options override it. "
        "Without one, the paper's experiments of this kind are run."
    )
    if kind.takes_points:
        explanation += " A data file may stand in its place, for --points."

    @shared_options
    def command(config: str | None, settings: tuple[str, ...], **given: Any) -> None:
        from bridgemin.experiments.commands.choosing import chosen_experiments

        how_to_run = {option: given.pop(option) for option in RUN_OPTIONS}
        chosen = chosen_experiments(name, config, settings, given)
        # This slow import comes after validation, so that bad input is refused quickly.
        from bridgemin.experiments.commands.runs import run_experiments

        run_experiments(name, chosen, **how_to_run)

    return click.command(name, cls=Command, help=f"{kind.summary}\n\n{explanation}", short_help=kind.summary)(command)


@click.command(cls=Command)
@run_flags.on_any
def run(configs: tuple[str, ...], settings: tuple[str, ...], **given: Any) -> None:
    """Any of these, each config by its own key `experiment`.

    Each CONFIG is a YAML file, or the name of a packaged one. --set applies to every config that has the key.
    """
    from bridgemin.experiments.commands.choosing import named_experiments

    how_to_run = {option: given.pop(option) for option in RUN_OPTIONS}
    chosen = named_experiments(configs, settings, given)
    from bridgemin.experiments.commands.runs import run_experiments

    run_experiments("run", chosen, **how_to_run)


@click.command()
def schema() -> None:
    """The JSON Schema of configs, for editors."""
    import json

    from bridgemin.experiments.config.loading import json_schema
    from bridgemin.shell.console import print_result

    print_result(json.dumps(json_schema(), indent=1) + "\n")
