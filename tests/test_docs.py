"""The commands in the docs print what the docs show, which independent values bear out."""

import doctest
import inspect
import re
import shlex
import shutil
from functools import cached_property

import click
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bridgemin
from bridgemin.cli import main
from bridgemin.core.bridge.laws.law import Law
from bridgemin.core.strategies.own import SampledFunction
from bridgemin.experiments.api.running import RunResult
from bridgemin.experiments.config.loading import CONFIGS
from bridgemin.options import DIALECT_KEYS
from bridgemin.paper import printed as paper
from bridgemin.readings.api.estimating import EstimateResult, Result
from bridgemin.readings.api.fitting import FittedModel
from bridgemin.search.api.result import SearchResult
from tests.support import ROOT, Z, has_mean, inquire

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# What the public functions hand back.
RETURNED = [FittedModel, EstimateResult, Result, RunResult, SampledFunction, SearchResult, Law]
PUBLIC = {found.__name__: found for found in [*(getattr(bridgemin, name) for name in bridgemin.__all__), *RETURNED]}
PUBLIC |= {
    f"{owner}.{name}": member
    for owner, found in PUBLIC.items()
    if inspect.isclass(found)
    for name, member in vars(found).items()
    if not name.startswith("_") and (callable(member) or isinstance(member, property | cached_property))
}
EXAMPLES = [
    example
    for page in PAGES
    for example in re.findall(r"```console\n\$ bridgemin (.*?)\n(.*?)```", page.read_text(), re.S)
]


@pytest.mark.parametrize(("words", "shown"), EXAMPLES, ids=[words[:40] for words, _ in EXAMPLES])
def test_console_examples(shell, words, shown):
    shutil.copytree(ROOT / "configs", "configs")
    printed = shell(*shlex.split(words)).stdout
    assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE), (
        printed
    )


def named(key, page):
    return f"`{key}`" in page or (key in DIALECT_KEYS and re.search(f"`--{key.replace('_', '-')}[ `]", page))


def test_every_config_key_is_documented():
    page = (ROOT / "docs/commands.md").read_text() + (ROOT / "docs/data-files.md").read_text()
    assert [key for config in CONFIGS.values() for key in config.model_fields if not named(key, page)] == []


@pytest.mark.parametrize("page", [*PAGES, ROOT / "benchmarks/README.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(("name", "found"), PUBLIC.items(), ids=PUBLIC)
def test_every_public_name_and_argument_has_a_docstring(name, found):
    docstring = inspect.getdoc(found)
    assert docstring
    is_called = callable(found) and found not in RETURNED and not name.endswith(("Error", "Warning"))
    arguments = (
        [argument for argument in inspect.signature(found).parameters if argument != "self"] if is_called else []
    )
    assert [
        argument for argument in arguments if not re.search(rf"^ +(\w+, )*\**{argument}(, \w+)*: ", docstring, re.M)
    ] == []


@pytest.mark.parametrize("command", main.commands)
def test_every_option_is_documented(command):
    pages = "".join(page.read_text() for page in PAGES)
    options = [option.opts[0] for option in main.commands[command].params if isinstance(option, click.Option)]
    assert set(options) - set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", pages)) == set()


def shown_by(start):
    (shown,) = (shown for words, shown in EXAMPLES if words.startswith(start))
    return shown


def figures(line):
    return [float(figure) for figure in re.findall(r"(?<![\w:.-])-?\d+\.?\d*(?![\w:-])", line)]


def test_the_readmes_table_has_the_papers_intervals_and_the_reference_values():
    readme, reference = PAGES[0].read_text(), pd.read_csv(ROOT / "tests/reference/errors.csv", dtype={"table": str})
    config = (ROOT / "configs/examples/errors.yaml").read_text().partition("\n")[2]
    assert f"```yaml\n{config}```" in readme
    rows = re.findall(r"(?m)^(eqd|rnd) (.*)", shown_by("compare-strategies"))
    assert len(rows) == 4
    for strategy, row in rows:
        n, mean, se, low, high, exact = figures(row)
        cell = {"table": "2", "x1": 1, "strategy": strategy, "n": n}
        theirs, known = (
            table.loc[table[list(cell)].eq(pd.Series(cell)).all(axis=1)].iloc[0]
            for table in (paper.error_intervals().astype({"table": str}), reference)
        )
        assert exact == pytest.approx(known.exact, abs=1e-6)
        assert abs(mean - known.exact) < Z * se
        printed = f"[{theirs.printed_low:.4f}, {theirs.printed_high:.4f}]"
        assert f"| {strategy} | {n:.0f} | {printed} | [{low:.4f}, {high:.4f}] |" in readme


def test_the_tutorials_chances_are_those_of_a_plain_simulation():
    levels = pd.read_csv(ROOT / "configs/examples/readings.csv", comment="#")
    days = (pd.to_datetime(levels.iloc[:, 0]) - pd.Timestamp(levels.iloc[0, 0])).dt.days.tolist()
    chances = [figures(line)[-1] for line in shown_by("prob-interval").splitlines()[-3:]]
    x, rng = levels.iloc[:, 1].to_numpy(), np.random.default_rng(0)
    model = inquire(np.array(days, dtype=float), x, "local").model
    factors, weights = model.uncertainty
    variances = rng.choice(factors, (200_000, 1), p=weights) * model.rates(0, 0) * np.diff(days)
    lows = (x[1:] + x[:-1] - np.sqrt(np.diff(x) ** 2 + 2 * variances * rng.standard_exponential(variances.shape))) / 2
    assert all(has_mean(lows.argmin(axis=1) == gap, chance) for gap, chance in zip((5, 6, 7), chances, strict=True))


def test_the_tutorials_design_has_the_error_of_a_plain_simulation():
    lines = shown_by("design").splitlines()
    t = np.array([0, *(figures(line)[0] for line in lines[-4:]), 30])
    rng, variances = np.random.default_rng(0), 0.25 * np.diff(t)
    walks = np.cumsum(np.append(0, np.sqrt(variances)) * rng.standard_normal((400_000, 6)), axis=1)
    x = 40 + walks + t / 30 * (2 - walks[:, -1:])
    lows = (x[:, 1:] + x[:, :-1] - np.sqrt(np.diff(x) ** 2 + 2 * variances * rng.standard_exponential((len(x), 5)))) / 2
    assert has_mean(x.min(axis=1) - lows.min(axis=1), figures(lines[1])[0])


def test_the_tutorials_stop_and_range_are_near_what_plain_formulas_give():
    prices = pd.read_csv(ROOT / "configs/examples/coin.csv", comment="#").iloc[:, 1].to_numpy()
    heights, variance = np.log(prices / 250), np.var(np.diff(np.log(prices)), ddof=1)
    by_bridges = 1 - np.prod(1 - np.exp(-2 * heights[1:] * heights[:-1] / variance))
    chance = figures(re.search(r"Went below 250:(.*)", shown_by("estimate configs/examples/coin.csv"))[1])[0]
    assert chance / 100 == pytest.approx(by_bridges, abs=0.2)

    glucose = pd.read_csv(ROOT / "configs/examples/glucose.csv", comment="#").glucose
    counted = stats.binomtest(int(glucose.between(70, 180).sum()), len(glucose)).proportion_ci()
    share = re.search(r"(\d+)% of the time", shown_by("estimate configs/examples/glucose.csv"))[1]
    assert counted.low < int(share) / 100 < counted.high


def test_the_guided_nights_hold_a_plain_regression_on_the_station():
    air, station = (
        pd.read_csv(ROOT / f"configs/examples/{name}.csv", comment="#", parse_dates=[0], index_col=0).squeeze()
        for name in ("orchard", "station")
    )
    line = np.polyfit(station[air.index], air, 1)
    rows = re.findall(r"(?m)^(2026\S+) (.*)", shown_by("estimate configs/examples/orchard.csv --guide"))
    assert len(rows) == 5
    for since, row in rows:
        _, _, _, low, high, *_ = figures(row)
        assert low < np.polyval(line, station[since:].iloc[:13].min()) < high


def test_the_noisy_example_holds_the_minimum_of_its_formula():
    t = np.linspace(0, 10, 10_001)
    low, high = figures(re.search("true minimum: (.*)", shown_by("suggest --points configs/examples/noisy.csv"))[1])
    assert low < np.min(2 + np.sin(t) + (t - 4) ** 2 / 20) < high


def test_the_readmes_nights_agree_with_a_plain_regression_on_last_springs():
    """Each night's low is regressed on the readings at 19 h and at 7 h."""
    air, spring = (
        pd.read_csv(ROOT / f"configs/examples/{name}.csv", comment="#", parse_dates=[0], index_col=0).squeeze()
        for name in ("orchard", "last-spring")
    )
    nights = spring.to_numpy()[np.flatnonzero(spring.index.hour == 19)[:-1, None] + np.arange(13)]
    ends = np.column_stack([np.ones(len(nights)), nights[:, [0, -1]]])
    coefficients = np.linalg.lstsq(ends, nights.min(axis=1), rcond=None)[0]
    rows = re.findall(r"(?m)^(2026\S+) (.*)", shown_by("estimate configs/examples/orchard.csv --like"))
    assert len(rows) == 5
    for since, row in rows:
        _, _, _, low, high, *_ = figures(row)
        assert low < coefficients @ [1, *air[since:].iloc[:2]] < high
