"""Flags that several commands share. Those for reading, fitting and asking are made from `bridgemin/options.py`."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

from bridgemin.limits import MOST_JOBS
from bridgemin.option_values import whole
from bridgemin.options import Dialect, ModelOptions, Options, Question
from bridgemin.remarks import Setting, as_flag

Decorator = Callable[[Any], Any]
OTHER_SPELLINGS = {"since": ["--from"]}


class Checked(click.ParamType):  # type: ignore[type-arg]  # Not generic before click 8.4.
    """A click type whose values go through one of the checks of `bridgemin/option_values.py`."""

    name = "number"

    def __init__(self, check: Callable[[Any], Any]) -> None:
        self._check = check

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._check(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


FOLDER = click.Path(file_okay=False)


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def of(group: type[Options], *names: str, **changes: Any) -> Decorator:
    """The flags of a group of options, or of those named. Their values stay text, for `Options.among` or a config."""
    decorators = []
    for own in fields(group):
        if names and own.name not in names:
            continue
        option = own.metadata["option"]
        help = option.help.removesuffix(".") + "; repeatable." if option.repeatable else option.help
        settings: dict[str, Any] = {
            "help": f"{help}  [default: {own.default}]" if own.default else help,
            "default": None,
        }
        if option.choices:
            settings["type"] = click.Choice(option.choices)
        elif option.metavar:
            settings |= {"metavar": option.metavar, "nargs": len(option.metavar.split())}
            settings["multiple"] = option.repeatable
        else:
            settings["is_flag"] = True
        spellings = [as_flag(Setting(own.name)), *OTHER_SPELLINGS.get(own.name, [])]
        decorators.append(click.option(*spellings, own.name, **settings | changes))
    return together(*decorators)


quiet = click.option("--quiet", "-q", is_flag=True, help="No progress bar and no notes; warnings stay.")
printing = together(
    click.option(
        "--format",
        "form",
        type=click.Choice(["table", "csv", "json", "latex", "markdown"]),
        default="table",
        help="What to print. csv is the main table alone, at full precision.",
    ),
    quiet,
)
plot = click.option("--plot", type=click.Path(dir_okay=False), metavar="FILE", help="Draw it, as .png, .pdf or .svg.")
out = click.option("--out", type=FOLDER, metavar="DIR", help="Also write CSV, LaTeX, plots and a manifest.")
point_file = together(
    click.option("--points", type=click.Path(allow_dash=True), metavar="FILE", help="t and x; - is standard input."),
    of(Dialect),
    of(Question, "maximum"),
    of(ModelOptions, "log"),
)
workers = together(
    click.option("--jobs", "-j", type=Checked(whole(1, MOST_JOBS)), default=1, help="Processes to work in."),
    click.option("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster."),
)
