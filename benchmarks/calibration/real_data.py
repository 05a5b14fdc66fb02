"""The intervals of `local` and `auto` on public records. No record is judged by constants that were fitted to it."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from benchmarks.calibration.fitting import fit_constants
from benchmarks.calibration.records import FITTING, UNSEEN, brownian
from benchmarks.calibration.thinnings import WINDOWS_A_THINNING, kept_rows, windows_of
from benchmarks.harness import print_table
from bridgemin.core.fitting import local
from bridgemin.models.base import Model
from bridgemin.models.brownian import Auto, Local
from bridgemin.options import ModelOptions, Question
from bridgemin.readings.backtest.scoring import SHARES, Scorecard, WindowScore, judge
from bridgemin.readings.backtest.windows import DenseRecord, Window
from bridgemin.readings.paths.inquiry import Inquiry
from bridgemin.series.points import Points

BROWNIAN = "Brownian paths"
# In the fit, Brownian paths weigh as much as about seven records. Those that judge it are fresh ones.
BROWNIAN_ROWS = 400_000
BROWNIAN_WINDOWS = 400
FITTING_SEED, JUDGING_SEED = 1, 2
# For `until`, this share of a window's readings is held back too, and the question runs on to the last of them.
HELD_BACK = 0.25


@dataclass
class Findings:
    """One model on one record or on several."""

    between: list[WindowScore] = field(default_factory=list)
    onward: list[WindowScore] = field(default_factory=list)
    time_held: list[bool] = field(default_factory=list)

    def __add__(self, other: "Findings") -> "Findings":
        return Findings(self.between + other.between, self.onward + other.onward, self.time_held + other.time_held)


@cache
def _fitting_windows() -> dict[str, list[Window]]:
    windows = {name: windows_of(source.read()) for name, source in FITTING.items()}
    return windows | {BROWNIAN: windows_of(brownian(BROWNIAN_ROWS, FITTING_SEED), BROWNIAN_WINDOWS)}


def constants_without(left_out: str | None) -> local.Constants:
    return fit_constants({name: windows for name, windows in _fitting_windows().items() if name != left_out})


def score_windows(windows: Iterable[Window], fit: Callable[[Points], Model]) -> list[WindowScore]:
    outcomes = []
    for window in windows:
        inquiry = Inquiry(fit(Points(window.t, window.x)), Question(window.maximum, until=window.until))
        outcomes.append(judge(inquiry.extreme_quantiles(SHARES), window, window.typical_step))
    return outcomes


def _onward_windows(record: DenseRecord, count: int) -> Iterator[Window]:
    for kept, maximum in kept_rows(record, count):
        seen = kept[: -round(HELD_BACK * len(kept))]
        if np.ptp(record.x[seen]) > 0:
            yield Window.cut(record, seen, maximum, last_row=kept[-1])


def _time_is_held(record: DenseRecord, kept: np.ndarray, maximum: bool, fit: Callable[[Points], Model]) -> bool:
    """Whether the 95% interval for the time comes within one row of the record's extreme, or of one that ties."""
    law = Inquiry(fit(Points(record.t[kept], record.x[kept])), Question(maximum)).extreme.time
    rows = np.arange(kept[0], kept[-1] + 1)
    bars = record.highs if maximum else record.lows
    values = record.x[rows] if bars is None else np.append(record.x[kept[0]], bars[rows[1:]])
    times = record.t[rows[values == (values.max() if maximum else values.min())]]
    first, last = law.ppf([0.025, 0.975])
    return bool(np.any((times - 1 <= last) & (times + 1 >= first)))


def _examine(record: DenseRecord, count: int, fit: Callable[[Points], Model]) -> Findings:
    return Findings(
        between=score_windows(windows_of(record, count), fit),
        onward=score_windows(_onward_windows(record, count), fit),
        time_held=[_time_is_held(record, kept, maximum, fit) for kept, maximum in kept_rows(record, count)],
    )


def _both_models(name: str) -> tuple[Findings, Findings]:
    if name == BROWNIAN:
        record, count = brownian(BROWNIAN_ROWS, JUDGING_SEED), BROWNIAN_WINDOWS
    else:
        record, count = (FITTING | UNSEEN)[name].read(), WINDOWS_A_THINNING
    constants = constants_without(name) if name in FITTING else local.FITTED
    fits = (
        partial(Auto, options=ModelOptions("auto")),
        partial(Local, options=ModelOptions("local"), constants=constants),
    )
    auto, ours = (_examine(record, count, fit) for fit in fits)
    return auto, ours


def _main_row(name: str, auto: Findings, ours: Findings) -> list[str]:
    source = (FITTING | UNSEEN).get(name)
    theirs, card = Scorecard(auto.between), Scorecard(ours.between)
    shares = (f"{share:.1%}" for share in (theirs.coverage(), card.coverage(), card.beyond))
    return [name, source.credit if source else "", *shares, f"{card.score / theirs.score:.2f}"]


def _other_row(name: str, model: str, found: Findings) -> list[str]:
    card, onward = Scorecard(found.between), Scorecard(found.onward)
    shares = card.coverage(0.5), card.coverage(0.8), card.coverage(0.99), np.mean(found.time_held), onward.coverage()
    return [name, model, *(f"{share:.1%}" for share in (*shares, onward.beyond))]


def real_data(pool: Executor) -> None:
    print(f"Fitted to all records: {constants_without(None)}\nIn use:                {local.FITTED}\n")
    names = [BROWNIAN, *FITTING, *UNSEEN]
    found = dict(zip(names, pool.map(_both_models, names), strict=True))
    groups = {"The fitting records": list(FITTING), "The unseen records": list(UNSEEN), BROWNIAN: [BROWNIAN]}
    main_rows, other_rows = [], []
    for title, members in groups.items():
        auto, ours = (sum(side, Findings()) for side in zip(*(found[name] for name in members), strict=True))
        if len(members) > 1:
            main_rows += [_main_row(name, *found[name]) for name in members]
        main_rows.append(_main_row(f"**{title}**", auto, ours))
        other_rows += [_other_row(title, "`local`", ours), _other_row(title, "`auto`", auto)]
    print_table(["record", "source", "`auto` holds", "`local` holds", "beyond it", "score over `auto`'s"], main_rows)
    print_table(["records", "model", "50%", "80%", "99%", "time, 95%", "`until`, 95%", "beyond that"], other_rows)

    figures = {
        "50%": lambda ours: Scorecard(ours.between).coverage(0.5),
        "80%": lambda ours: Scorecard(ours.between).coverage(0.8),
        "time": lambda ours: float(np.mean(ours.time_held)),
        "until": lambda ours: Scorecard(ours.onward).coverage(),
    }
    for label, figure in figures.items():
        ranked = sorted((figure(found[name][1]), name) for name in [*FITTING, *UNSEEN])
        print(
            f"{label}, record by record: from", " to ".join(f"{v:.0%} ({name})" for v, name in (ranked[0], ranked[-1]))
        )
