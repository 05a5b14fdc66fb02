"""The model `learned` on diaries, beside `local` and scikit-learn; on noisy readings; and on the test of `local`."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from statistics import geometric_mean

import numpy as np

from benchmarks.calibration.diaries import IN_VIEW, SET_ASIDE, WINDOWS, Diary
from benchmarks.calibration.diary_trials import Answers, ask
from benchmarks.calibration.peer import ScikitLearn
from benchmarks.calibration.real_data import BROWNIAN, BROWNIAN_ROWS, JUDGING_SEED, score_windows
from benchmarks.calibration.records import FITTING, UNSEEN, brownian
from benchmarks.calibration.thinnings import windows_of
from benchmarks.harness import print_table
from bridgemin.analysis.backtest.trial import Thinned, cut_out
from bridgemin.analysis.models import fit_model
from bridgemin.core.backtesting.scoring import Guess, Outcome, Scorecard
from bridgemin.options import ModelOptions
from bridgemin.reading.arrays import read_arrays

DIARIES = [*IN_VIEW, *SET_ASIDE]
GROUPS = {
    "In view": range(len(IN_VIEW)),
    "Set aside": range(len(IN_VIEW), len(DIARIES)),
    "All": range(len(DIARIES)),
}
NOISY_WINDOWS = 10
# For each of the four thinnings.
RECORD_WINDOWS, BROWNIAN_WINDOWS = 12, 100


def _windows(diary: Diary, count: int) -> Iterator[Thinned]:
    series = diary.read()
    points = read_arrays(series, None)
    return (cut_out(points, kept) for kept in diary.windows(series, count))


def _all_models(index: int) -> dict[str, Answers]:
    """`local` is as it was released, without bounds."""
    diary = DIARIES[index]
    bounded = ModelOptions(floor=diary.floor, ceiling=diary.ceiling)
    found: dict[str, list[Answers]] = {"learned": [], "local": [], "scikit-learn": []}
    for thinned in _windows(diary, WINDOWS):
        found["learned"].append(ask(fit_model(thinned.readings, bounded), thinned))
        found["local"].append(ask(fit_model(thinned.readings, ModelOptions("local")), thinned))
        found["scikit-learn"].append(ask(ScikitLearn(thinned.readings, bounded), thinned, everything=False))
    return {model: Answers.joined(answers) for model, answers in found.items()}


def _figures(found: dict[str, Answers]) -> list[float]:
    ours, local, peer = (Scorecard(answers.extremes) for answers in found.values())
    coverages = [card.coverage() for card in (ours, local, peer)]
    return [*coverages, ours.width, local.width, ours.score / local.score, peer.score / local.score]


def _row(names: list[str], figures: list[list[float]]) -> list[str]:
    """Coverages are pooled by their mean, and widths and ratios by their geometric mean."""
    columns = list(zip(*figures, strict=True))
    shares = (f"{np.mean(column):.{1 if len(figures) > 1 else 0}%}" for column in columns[:3])
    return [*names, *shares, *(f"{geometric_mean(np.maximum(column, 0.01)):.2f}" for column in columns[3:])]


def _other_questions(answers: list[Answers]) -> list[str]:
    cells = [f"{np.mean([Scorecard(one.gaps).coverage() for one in answers]):.1%}"]
    for guesses in ([Guess.over(one.times) for one in answers], [Guess.over(one.fills) for one in answers]):
        cells.append(f"{np.mean([guess.coverage for guess in guesses]):.1%}")
        cells.append(f"{geometric_mean(guess.error / guess.straight_error for guess in guesses):.2f}")
    return cells


def _fifths(answers: Answers) -> Iterator[list[str]]:
    chances = np.array(answers.chances, dtype=float)
    fifths = np.minimum(4, 5 * chances[:, 0] // 1)
    for fifth in range(5):
        own = chances[fifths == fifth]
        yield [f"{20 * fifth}% to {20 * fifth + 20}%", f"{len(own):,}", *(f"{mean:.0%}" for mean in own.mean(axis=0))]


def diaries(pool: Executor) -> None:
    found = list(pool.map(_all_models, range(len(DIARIES))))
    rows, others = [], []
    for title, members in GROUPS.items():
        if title != "All":
            rows += [_row([DIARIES[i].name, DIARIES[i].schedule.words], [_figures(found[i])]) for i in members]
        rows.append(_row([f"**{title}**", ""], [_figures(found[i]) for i in members]))
        for model in ("learned", "local"):
            others.append([title, f"`{model}`", *_other_questions([found[i][model] for i in members])])
    header = ["holds", "`local`", "scikit-learn", "width", "`local`", "score", "scikit-learn"]
    print_table(["diary", "schedule", *header], rows)
    print_table(["diaries", "model", "longest gap", "time past a level", "error", "filled values", "error"], others)
    fifths = _fifths(Answers.joined([one["learned"] for one in found]))
    print_table(["chance given", "cases", "its mean", "the record passed", "or came within a step"], fifths)
    worst = sorted(
        (Guess.over(one["learned"].times).coverage, diary.name) for one, diary in zip(found, DIARIES, strict=True)
    )
    print("The time past a level holds least on:", ", ".join(f"{name} ({held:.0%})" for held, name in worst[:4]))


def _with_noise(index: int) -> list[Outcome]:
    """The noise is a third of the readings' root mean square step. A noisy reading is cut off at the bounds."""
    diary, rng, outcomes = DIARIES[index], np.random.default_rng(index), []
    for thinned in _windows(diary, NOISY_WINDOWS):
        x = thinned.readings.x
        options = ModelOptions(floor=diary.floor, ceiling=diary.ceiling, noise=np.sqrt(np.mean(np.diff(x) ** 2)) / 3)
        noisy = replace(thinned.readings, x=np.clip(rng.normal(x, options.noise), *options.bounds))
        outcomes += ask(fit_model(noisy, options), thinned, everything=False).extremes
    return outcomes


def noise(pool: Executor) -> None:
    found = list(pool.map(_with_noise, range(len(DIARIES))))
    for title, members in GROUPS.items():
        print(f"{title}, with stated noise: {np.mean([Scorecard(found[i]).coverage() for i in members]):.1%} held")


def _beside_local(name: str) -> list[list[Outcome]]:
    if name == BROWNIAN:
        windows = windows_of(brownian(BROWNIAN_ROWS, JUDGING_SEED), BROWNIAN_WINDOWS)
    else:
        windows = windows_of((FITTING | UNSEEN)[name].read(), RECORD_WINDOWS)
    return [score_windows(windows, partial(fit_model, options=ModelOptions(model=m))) for m in ("learned", "local")]


def undated(pool: Executor) -> None:
    names = [BROWNIAN, *FITTING, *UNSEEN]
    cards = {name: list(map(Scorecard, both)) for name, both in zip(names, pool.map(_beside_local, names), strict=True)}
    groups = {"The 16 fitting records": FITTING, "The 8 unseen records": UNSEEN, BROWNIAN: [BROWNIAN]}
    rows = []
    for title, members in groups.items():
        held = np.mean([[card.coverage() for card in cards[name]] for name in members], axis=0)
        ratio = geometric_mean(cards[name][0].score / cards[name][1].score for name in members)
        rows.append([title, *(f"{share:.1%}" for share in held), f"{ratio:.2f}"])
    print_table(["records", "`learned` holds", "`local` holds", "score over `local`'s"], rows)
    print(
        "Under 85%:", [f"{name} ({ours.coverage():.0%})" for name, (ours, _) in cards.items() if ours.coverage() < 0.85]
    )
