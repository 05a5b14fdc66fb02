"""`backtest`: how often the intervals hold on the user's dense record."""

from bridgemin.analysis.backtest import Trials
from bridgemin.outputs.figures.coverage import CoveragePlot
from bridgemin.outputs.report import Report, Table
from bridgemin.outputs.sentences.backtest import about_trials, trials_in_words, trials_title


def report_trials(trials: Trials) -> Report:
    return Report(
        "backtest",
        tables={"backtest": Table(trials_title(trials), trials.columns(), about_trials(trials))},
        figures={"coverage": lambda: CoveragePlot(trials)},
        notes=trials.points.logbook.notes,
        warnings=trials.warnings,
        used=trials.thinning._asdict(),
        summary=trials_in_words(trials),
    )
