"""The commands that run a config, made from the catalogue of experiments, and the schema of their configs."""

from typing import Any

import click

from bridgemin.experiments.catalogue import EXPERIMENTS
from bridgemin.options import ModelOptions, Question
from bridgemin.shell import flags
from bridgemin.shell.help import Command

running = flags.together(
    click.option("--seed", metavar="N", help="Seed of all random draws.  [default: 1]"),
    click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="Set any config key; VALUE is YAML."),
    flags.workers,
    click.option("--resume", is_flag=True, help="Go on from the work that a stopped run saved in --out."),
    click.option("--remeasure", is_flag=True, help="Replace the timings and last digits of an earlier run in --out."),
)
experiment = flags.together(
    flags.out,
    flags.printing,
    running,
    click.argument("config", required=False, type=click.Path()),
)
on_points = flags.together(
    flags.point_file,
    flags.of(
        ModelOptions, "sigma2", help="Variance per unit of t (per day for dates), or how to fit it.  [default: 1]"
    ),
    flags.of(Question, "level", help="Give the chance of having passed Y; repeatable."),
    flags.of(Question, "until", help="Let the path go on freely from the last point to T."),
    click.option("--samples", metavar="N", help="Number of draws.  [default: 10000]"),
    experiment,
)
sigma2 = click.option("--sigma2", metavar="S", help="Variance per unit of t.  [default: 1]")
on_any = flags.together(
    sigma2,
    flags.out,
    flags.printing,
    running,
    click.argument("configs", metavar="CONFIG...", nargs=-1, required=True, type=click.Path()),
)
on_paths = flags.together(
    sigma2,
    click.option("--paths", metavar="N", help="Paths a cell; 0 gives exact values alone.  [default: 1000]"),
    experiment,
)
# The options that say how to run and what to print. All others override keys of the config.
RUN_OPTIONS = ("out", "form", "quiet", "jobs", "scheduler", "resume", "remeasure")


def experiment_command(name: str) -> click.Command:
    kind = EXPERIMENTS[name]
    shared_options = on_points if kind.takes_points else on_paths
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
        from bridgemin.experiments.commands.runs import run_for_command

        run_for_command(name, chosen, **how_to_run)

    return click.command(name, cls=Command, help=f"{kind.summary}\n\n{explanation}", short_help=kind.summary)(command)


@click.command(cls=Command)
@on_any
def run(configs: tuple[str, ...], settings: tuple[str, ...], **given: Any) -> None:
    """Any of these, each config by its own key `experiment`.

    Each CONFIG is a YAML file, or the name of a packaged one. --set applies to every config that has the key.
    """
    from bridgemin.experiments.commands.choosing import named_experiments

    how_to_run = {option: given.pop(option) for option in RUN_OPTIONS}
    chosen = named_experiments(configs, settings, given)
    from bridgemin.experiments.commands.runs import run_for_command

    run_for_command("run", chosen, **how_to_run)


@click.command()
def schema() -> None:
    """The JSON Schema of configs, for editors."""
    import json

    from bridgemin.experiments.config.loading import json_schema
    from bridgemin.shell.console import print_result

    print_result(json.dumps(json_schema(), indent=1) + "\n")
