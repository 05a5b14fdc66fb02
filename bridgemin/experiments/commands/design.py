"""The command `design`."""

import click

from bridgemin.names import STRATEGY_WORDS
from bridgemin.option_values import number, positive, short_strategy_name, whole
from bridgemin.shell import flags
from bridgemin.shell.flags import Checked

# Copies of constants in `bridgemin.core.strategies`, whose import would make --help slow. A test keeps them equal.
FIXED_STRATEGIES = ["optimal", "eqp", "eqd"]
MOST_POINTS = 10_000_000
# A smaller chance of meeting a tolerance, or of missing it, is not computed accurately enough to aim at.
CONFIDENCE = number("from 0.000001 to 0.999999", lambda chance: 1e-6 <= chance <= 1 - 1e-6)
FIXED_IN_WORDS = [word for word, name in STRATEGY_WORDS.items() if name in FIXED_STRATEGIES]


def _known_point(flag: str, name: str, which: str, default: int) -> flags.Decorator:
    text = f"The {which} known point.  [default: {default} {default}]"
    return click.option(flag, name, nargs=2, type=Checked(number()), default=(default,) * 2, metavar="T X", help=text)


@click.command()
@click.option("-n", "n", type=Checked(whole(1, MOST_POINTS)), help="How many points.")
@click.option(
    "--tolerance", type=Checked(positive), metavar="E", help="Find the fewest with an expected error of at most E."
)
@click.option(
    "--confidence",
    type=Checked(CONFIDENCE),
    metavar="C",
    help="With --tolerance: find the fewest whose error is at most E with probability C.",
)
@_known_point("--from", "start", "first", 0)
@_known_point("--to", "end", "last", 1)
@click.option(
    "--strategy",
    type=click.Choice([*FIXED_STRATEGIES, *FIXED_IN_WORDS], case_sensitive=False),
    metavar="|".join(FIXED_STRATEGIES),
    default="optimal",
    show_default=True,
    help="The least expected error, equiprobable intervals, or equidistant points.",
)
@click.option(
    "--sigma2", type=Checked(positive), default=1.0, metavar="S", help="Variance per unit of t.  [default: 1]"
)
@flags.printing
def design(
    n: int | None,
    tolerance: float | None,
    confidence: float | None,
    start: tuple[float, float],
    end: tuple[float, float],
    strategy: str,
    sigma2: float,
    form: str,
    quiet: bool,
) -> None:
    """Where to take n samples between two known ends."""
    if (n is None) == (tolerance is None):
        raise click.UsageError("Give either -n or --tolerance.")
    if confidence is not None and tolerance is None:
        raise click.UsageError("--confidence needs --tolerance.")
    from bridgemin.core.strategies.planning import ScaledBridge
    from bridgemin.errors import UserError
    from bridgemin.experiments.design import run
    from bridgemin.shell.console import print_reports

    try:
        bridge = ScaledBridge.of(start, end, sigma2)
    except ValueError as error:
        raise UserError(f"--from and --to: {error}") from None
    print_reports([run(bridge, sigma2, short_strategy_name(strategy), n, tolerance, confidence)], form, quiet)
