"""`backtest`: how often the intervals hold on the user's dense record."""

from bridgemin.analysis.backtest import Trials
from bridgemin.outputs.figures.coverage import CoveragePlot
from bridgemin.outputs.report import Report, Table
from bridgemin.outputs.sentences.backtest import about_trials, trials_in_words, trials_title


def report_trials(trials: Trials) -> Report:
    rows = trials.rows()
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    # A page is too narrow for all of them.
    hidden = tuple(name for name in columns if name.startswith(("gap_", "time_", "fill_")) and "coverage" not in name)
    thinning = trials.windows.thinning
    return Report(
        "backtest",
        tables={"backtest": Table(trials_title(trials), columns, about_trials(trials), hidden=hidden)},
        figures={"coverage": lambda: CoveragePlot(trials)},
        notes=trials.points.logbook.notes,
        warnings=trials.warnings,
        used={"readings": thinning.readings, "every": thinning.every},
        summary=trials_in_words(trials),
    )
