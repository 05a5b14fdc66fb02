"""The program `bridgemin`, which gathers the commands of every product and handles their failures."""

import os
import signal
from typing import Any

import click

from bridgemin import __version__
from bridgemin.errors import Refusal, UnreadFile, UserError
from bridgemin.experiments.catalogue import EXPERIMENTS
from bridgemin.experiments.commands.design import design
from bridgemin.experiments.commands.experiments import experiment_command, run, schema
from bridgemin.paper.commands import reproduce, verify
from bridgemin.process import collect_garbage_less
from bridgemin.readings.commands import backtest, estimate, fill, read
from bridgemin.remarks import as_flag, typed
from bridgemin.search.command import suggest
from bridgemin.shell.help import Group

BAD_INPUT = 2
INTERRUPTED = 130


class Program(Group):
    """The group of all commands. It turns a failure into one message and an exit status."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        collect_garbage_less()
        return super().__call__(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        # The matrices are small, so threads only slow them, and would make sums depend on the number of cores.
        for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
            os.environ.setdefault(name, "1")
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            return super().invoke(ctx)
        except Exception as error:
            # This import is late because it loads NumPy.
            from bridgemin.core.base import AccuracyError

            if not isinstance(error, UserError | AccuracyError | MemoryError):
                raise
            cause = "out of memory" if isinstance(error, MemoryError) else str(error)
            if isinstance(error, Refusal):
                cause = error.remark.worded(as_flag)
            if isinstance(error, UnreadFile):
                words = " ".join([typed(error.file), *map(as_flag, error.settings)])
                cause += f". To see how the file was understood, run: bridgemin read {words}"
            click.echo(f"Error: {cause}", err=True)
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt as interrupt:
            click.echo(f"Interrupted. {interrupt}".rstrip(), err=True)
            ctx.exit(INTERRUPTED)
        finally:
            signal.signal(signal.SIGTERM, previous)


@click.group(cls=Program, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="bridgemin")
def main() -> None:
    """The experiments of Alabert and Caballero's "On the minimum of a conditioned Brownian bridge", from YAML configs.

    How low does a rough function go between known points, where, and where should one sample?

    \b
        bridgemin compare-strategies table2   # one of the paper's tables
        bridgemin sim-min mine.yaml --out DIR # your own, as CSV and LaTeX
        bridgemin estimate readings.csv       # how low your readings went
    """


main.add_sections(
    {
        "Run an experiment from a config": [*map(experiment_command, EXPERIMENTS), run],
        "Reproduce the paper, and check it": [reproduce, verify, schema],
        "Ask about your own readings": [estimate, fill, backtest, read],
        "Choose where to sample": [design, suggest],
    }
)
