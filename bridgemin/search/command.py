"""The command `suggest`."""

from typing import Any

import click

from bridgemin.option_values import error_size_or_auto, whole
from bridgemin.options import Dialect, ModelOptions
from bridgemin.shell import flags
from bridgemin.shell.flags import Checked
from bridgemin.shell.help import Command

SIGMA2_HELP = "How to fit the variance of a rough function. A number states that it is Brownian, with that variance."
NOISE_HELP = "The error of a value: its sd, a percentage, or auto to learn it. One t may then have several."


@click.command(cls=Command)
@flags.point_file
@click.option("--bounds", nargs=2, metavar="LO HI", help="Search from LO to HI; the file may then be empty or absent.")
@click.option("-n", "count", type=Checked(whole(1, 10_000)), default=1, help="Points to evaluate in parallel.")
@click.option("--budget", type=Checked(whole(1)), help="Evaluations planned in all; the search paces itself.")
@click.option("--integer", is_flag=True, help="Search the whole numbers only.")
@click.option("--log-t", is_flag=True, help="Search on a logarithmic scale of t, as for a size or a learning rate.")
@flags.of(ModelOptions, "floor", "ceiling")
@flags.of(ModelOptions, "sigma2", default="auto", show_default=True, help=SIGMA2_HELP)
@click.option("--noise", type=Checked(error_size_or_auto), metavar="SD|P%|auto", help=NOISE_HELP)
@flags.plot
@flags.printing
def suggest(points: str | None, bounds: tuple[str, str] | None, count: int, budget: int | None, **given: Any) -> None:
    """The next t to evaluate, given the values so far."""
    if points is None and bounds is None:
        raise click.UsageError("Give --points, --bounds or both.")
    import numpy as np

    from bridgemin.files.reader import FileReading
    from bridgemin.files.source.text import path_of
    from bridgemin.search.noise_option import search_with_noise, two_values_as_noise
    from bridgemin.search.report import read_bounds, run
    from bridgemin.search.state import Search
    from bridgemin.series.points import Points
    from bridgemin.shell.saving import hand_over

    model, known = ModelOptions.among(given | {"noise": None}), Points(np.empty(0), np.empty(0))
    pending: list[float] = []
    if points and bounds and (path := path_of(points)) and not path.exists():
        known.logbook.note("no file yet", f"{points} does not exist yet")
    elif points is not None:
        with two_values_as_noise():
            reading = FileReading(path_of(points), Dialect.among(given), bars=False, blanks=pending)
            known = reading.points(fewest=0 if bounds else 2, in_order=False)
    ends = read_bounds(known, np.union1d(known.t, pending), bounds)
    search = Search(
        known, ends, model, budget, bool(given["maximum"]), given["integer"], np.array(pending), given["log_t"]
    )
    report = run(search_with_noise(search, given["noise"]), count)
    hand_over(report, given | {"file": points or "-", "out": None}, asked={}, series={}, began=0)
