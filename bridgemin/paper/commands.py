"""The commands `reproduce` and `verify`."""

import sys
from pathlib import Path
from typing import Any

import click

from bridgemin.experiments.commands import experiments
from bridgemin.option_values import number
from bridgemin.shell import flags
from bridgemin.shell.flags import FOLDER, Checked

CHECK_FAILED = 1
TOLERANCE = Checked(number("a number that is not negative", lambda value: value >= 0))


@click.command()
@click.option("--out", type=FOLDER, default="results", show_default=True, metavar="DIR", help="Where to write.")
@click.option("--all", "beyond", is_flag=True, help="Also the results that go past the paper, in DIR/beyond.")
@experiments.running
@flags.quiet
def reproduce(
    out: str, beyond: bool, settings: tuple[str, ...], seed: str | None, remeasure: bool, **how_to_run: Any
) -> None:
    """Every table and figure of the paper, and a report of them in LaTeX."""
    from bridgemin.experiments.commands.choosing import packaged_experiments
    from bridgemin.experiments.commands.runs import FinishedRuns, run_all, runner_for
    from bridgemin.experiments.config.packaged import BEYOND
    from bridgemin.outputs.folder import Results, check_folder
    from bridgemin.paper.report.pages import README, beyond_page, comparison_page, is_an_earlier_page, summary_line
    from bridgemin.paper.report.writing import appendix_of, earlier_appendix, report_document
    from bridgemin.paper.verify.cells import compare_with_paper
    from bridgemin.paper.verify.folders import REPORT
    from bridgemin.shell.console import print_remarks, print_result
    from bridgemin.shell.saving import save_files

    def with_pages(folder: Path, runs: FinishedRuns, pages: dict[str, str]) -> Results:
        files = runs.files | {name: text.encode() for name, text in pages.items()}
        ours = [README] if is_an_earlier_page(folder, pages[README]) else []
        return Results(folder, files, runs.entries, known_as_ours=ours)

    folder, paper = Path(out), packaged_experiments("", settings, seed)
    further = packaged_experiments(BEYOND, settings, seed) if beyond else []
    changes = [f"--set {setting}" for setting in settings]
    if seed is not None:
        changes.append(f"--seed {seed}")
    with runner_for("reproduce", paper + further, folder, **how_to_run) as runner:
        if further:
            check_folder(folder / BEYOND)
        paper_runs = run_all(paper, runner, with_files=True)
        further_runs = run_all(further, runner, with_files=True)
        comparisons = compare_with_paper(paper_runs.files)
        appendix = appendix_of(further_runs.reports) if further else earlier_appendix(folder)
        report = report_document(comparisons, paper_runs.files, appendix, changes)
        results = [with_pages(folder, paper_runs, {README: comparison_page(comparisons), REPORT: report})]
        if further:
            results.append(with_pages(folder / BEYOND, further_runs, {README: beyond_page(further_runs.reports)}))
        save_files(results, how_to_run["quiet"], remeasure)
    print_remarks(paper_runs.reports + further_runs.reports, how_to_run["quiet"])
    print_result(f"{summary_line(comparisons)}\nSee {folder / README}\n")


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
