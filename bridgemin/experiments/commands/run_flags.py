"""The flags of the commands that run configs."""

import click

from bridgemin.options import ModelOptions, Question
from bridgemin.shell import flags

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
