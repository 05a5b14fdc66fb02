"""The commands and their help."""

import atexit
import gc
import os
import signal
from typing import Any

import click

from bridgemin import __version__
from bridgemin.catalogue import EXPERIMENTS
from bridgemin.cli.commands.backtest import backtest
from bridgemin.cli.commands.design import design
from bridgemin.cli.commands.estimate import estimate
from bridgemin.cli.commands.experiments import experiment_command
from bridgemin.cli.commands.fill import fill
from bridgemin.cli.commands.read import read
from bridgemin.cli.commands.reproduce import reproduce
from bridgemin.cli.commands.schema import schema
from bridgemin.cli.commands.suggest import suggest
from bridgemin.cli.commands.verify import verify
from bridgemin.errors import Refusal, UnreadFile, UserError
from bridgemin.remarks import as_flag, typed

BAD_INPUT = 2
INTERRUPTED = 130
# Python looks for garbage after every 700 new objects, and importing the libraries makes hundreds of thousands.
OBJECTS_BETWEEN_COLLECTIONS = 200_000


class Program(click.Group):
    """Turns failures into one message and an exit status."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """Run as a process of its own. Collecting garbage during imports and at exit costs a small job a fifth."""
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
        return super().__call__(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        # The matrices are small, so threads only slow them, and would make sums depend on the number of cores.
        for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
            os.environ.setdefault(name, "1")
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            return super().invoke(ctx)
        except Exception as error:
            # Imported only now, since it brings NumPy.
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
    """How low does a rough function go between known points, where, and where should one sample?

    Start with your own readings:

    \b
        bridgemin estimate readings.csv

    The five commands from prob-interval to ou-sensitivity take a config. Without one, each runs its part of Alabert
    and Caballero's "On the minimum of a conditioned Brownian bridge".
    """


# In the order of --help.
for command in [
    estimate,
    fill,
    backtest,
    read,
    *map(experiment_command, EXPERIMENTS),
    reproduce,
    verify,
    design,
    suggest,
    schema,
]:
    main.add_command(command)
