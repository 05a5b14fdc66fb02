"""The command `verify`."""

import sys
from pathlib import Path

import click

from bridgemin.option_values import number
from bridgemin.shell import flags
from bridgemin.shell.flags import Checked

CHECK_FAILED = 1
TOLERANCE = Checked(number("a number that is not negative", lambda value: value >= 0))


@click.command()
@click.argument("folder", metavar="[DIR]", type=click.Path(exists=True, file_okay=False), default="results")
@click.option("--against", type=click.Path(exists=True, file_okay=False), metavar="DIR", help="Another run.")
@click.option("--rtol", type=TOLERANCE, default=1e-7, show_default=True, help="Relative tolerance of --against.")
@click.option("--atol", type=TOLERANCE, default=1e-10, show_default=True, help="Absolute tolerance of --against.")
@click.option("--thorough", is_flag=True, help="Also rerun the samplers with many more draws, against exact values.")
@click.option("--partial", is_flag=True, help="Check the tables that are there, and do not ask for the others.")
@click.option("--strict", is_flag=True, help="Fail, rather than warn, when something cannot be tested or compared.")
@click.option("--format", "form", type=click.Choice(["table", "json", "junit"]), default="table", help="What to print.")
@flags.quiet
def verify(
    folder: str,
    against: str | None,
    rtol: float,
    atol: float,
    thorough: bool,
    partial: bool,
    strict: bool,
    form: str,
    quiet: bool,
) -> None:
    """Check results against the paper, exact values or another run.

    Exits with status 1, naming each cell that fails. DIR is results by default.
    """
    from bridgemin.outputs.table_differences import Tolerance
    from bridgemin.paper.verify.folders import compare_folders
    from bridgemin.paper.verify.run import strictly, verify_folder, with_reruns
    from bridgemin.shell.console import print_result, tell

    if against is None:
        verification = verify_folder(Path(folder), partial)
    else:
        verification = compare_folders(Path(folder), Path(against), Tolerance(rtol, atol), partial)
    if thorough:
        verification = with_reruns(verification)
    if strict:
        verification = strictly(verification)

    for message in verification.messages("skipped"):
        tell("Warning", message)
    if form == "json":
        print_result(verification.as_json())
    elif form == "junit":
        print_result(verification.as_junit())
    else:
        print_result(verification.as_text(with_errata=not quiet))
    if not verification.passed:
        sys.exit(CHECK_FAILED)
