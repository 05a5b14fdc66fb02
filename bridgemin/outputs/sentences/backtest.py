"""The findings of `backtest` as people read them."""

from bridgemin.analysis.backtest import Trials
from bridgemin.core.backtesting.scoring import CONFIDENCE, error_bar

# A coverage under this is called short even while the error bar cannot rule out chance.
WORRYING_COVERAGE = 0.88


def trials_title(trials: Trials) -> str:
    return f"How often the 95% interval held the {trials.question.extreme_name}"


def about_trials(trials: Trials) -> list[str]:
    readings, every = trials.thinning
    truth = [] if trials.points.lows is None else ["The truth is taken from the lows and highs of the bars."]
    return [
        *truth,
        f"Each window keeps {readings} readings, {every} rows apart; "
        f"{trials.independent:.0f} windows fit side by side.",
        f"beyond is the share of windows whose {trials.question.extreme_name} lay past the interval's far end.",
        "score is the interval's width plus a penalty for its misses, so lower is better.",
        f"Verdict: {'; '.join(_verdict(trials, name) for name in trials.cards)}.",
    ]


def trials_in_words(trials: Trials) -> list[str]:
    """The table with few digits, since it is rough, and then the verdict."""
    width = max(len("model"), *map(len, trials.cards))
    lines = [trials_title(trials), "", f"{'model':<{width}}  windows  coverage    error bar  beyond   score"]
    for name, card in trials.cards.items():
        bar = "{:.0%} to {:.0%}".format(*error_bar(card.coverage(), trials.independent))
        shares = f"{card.coverage():8.1%}  {bar:>11}  {card.beyond:6.1%}"
        lines.append(f"{name:<{width}}  {card.windows:7}  {shares}  {card.score:6.3g}")
    return [*lines, "", *about_trials(trials)]


def _verdict(trials: Trials, name: str) -> str:
    coverage = trials.cards[name].coverage()
    low, high = error_bar(coverage, trials.independent)
    if high < CONFIDENCE:
        finding = "falls short"
    elif coverage < WORRYING_COVERAGE:
        finding = "seems to fall short"
    elif low > CONFIDENCE:
        finding = "is on the safe side"
    else:
        finding = "cannot be told from 95%"
    subject = name if name.isidentifier() else f"sigma2 = {name}"
    return f"{subject} {finding} ({coverage:.0%})"
