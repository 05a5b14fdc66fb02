"""`verify --thorough`: the installed samplers, run afresh with far more draws than the paper's, against exact values.

The sizes are such that a 3% error in any variance moves some test by about ten standard errors. A test fails at five.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from bridgemin.experiments.config.loading import Draft, Override, load
from bridgemin.experiments.config.packaged import packaged_drafts
from bridgemin.experiments.dispatch import run_experiment
from bridgemin.outputs.report import Report
from bridgemin.outputs.text import as_csv
from bridgemin.paper import printed
from bridgemin.paper.verify.comparison import RERUN_FALSE_ALARMS, Comparison, checking, settle
from bridgemin.paper.verify.path_laws import path_comparisons
from bridgemin.paper.verify.pooled import ALL_CELLS, HISTOGRAMS, pooled_comparisons
from bridgemin.paper.verify.result_tables import ResultTables
from bridgemin.running.runner import Runner

SECTION = "Rerun"
BROWNIAN_PATHS = 30_000
# Ornstein-Uhlenbeck paths cost more, so there are fewer. Their samplers also have sharper tests in `path_laws.py`.
OU_PATHS = 8000
MINIMA = 1_000_000
# The location's law hardly depends on the variance of its normal draw, so it needs the most draws, and narrow bins.
LOCATIONS = 5_000_000
BINS = 50


def rerun_samplers(seed: int = 1, effort: float = 1.0) -> list[Comparison]:
    """The comparisons of all reruns. `effort` scales every number of draws."""
    changes = _changes_to_configs(effort)
    tables = ResultTables(_rerun_configs(changes, seed))
    histograms = HISTOGRAMS | {"Section 4, intervals": "section4", "Section 4, minimum": "section4-histogram"}
    comparisons = [
        *pooled_comparisons(tables, SECTION, histograms),
        _single_cells(tables),
        _table_1_simulation(tables, changes["table1"]["samples"]),
        *path_comparisons(SECTION, seed, effort),
    ]
    return settle(comparisons, RERUN_FALSE_ALARMS)


def _changes_to_configs(effort: float) -> dict[str, dict[str, Any]]:
    """The keys to change in each config that is rerun. The other configs draw nothing, or use the samplers alike."""
    brownian = {"paths": round(effort * BROWNIAN_PATHS)}
    ou = {"paths": round(effort * OU_PATHS)}
    minima = {"samples": round(effort * MINIMA)}
    locations = {"samples": round(effort * LOCATIONS), "bins": BINS}
    return {
        "table1": minima | {"method": "simulation", "repeats": 1, "show": "intervals"},
        "section4": minima | {"bins": BINS, "show": ["intervals", "histogram"]},
        "figure2": minima | {"bins": BINS},
        "table2": brownian,
        "table4": brownian
        | {"strategies": "eqp", "also_sample": ["eqd", "rnd"], "baseline_with": None, "show": "errors"},
        "table5a": ou,
        "table5b": ou,
        "figure3": locations,
        "figure4": locations,
    }


def _rerun_configs(changes: dict[str, dict[str, Any]], seed: int) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for draft in packaged_drafts():
        if draft.name in changes:
            files |= csv_files(run_changed(draft, changes[draft.name] | {"seed": seed}))
    return files


def _single_cells(tables: ResultTables) -> Comparison:
    """Test each cell on its own, since pooled tests miss a fault in one cell, and shifts that cancel."""
    with checking(Comparison(SECTION, "Tables 2, 4 and 5, cell by cell")) as found:
        for name, difference, error in _cell_differences(tables):
            found.test_normal(f"{name} is not the exact value", difference, error)
        found.ours = f"{len(found.p_values)} cells"
    return found


def _cell_differences(tables: ResultTables) -> Iterator[tuple[str, float, float]]:
    for cells in ALL_CELLS:
        rows = tables.rows(cells.stem, ["beta", "sigma2", "x1", "n", "mean", "se", "exact"], cells.key)
        for index in range(len(rows["n"])):
            place = [f"{column} = {rows[column][index]:g}" for column in ("beta", "sigma2", "x1", "n")]
            name = " ".join([cells.stem, *map(str, cells.key.values()), f"at {', '.join(place)}"])
            yield name, rows["mean"][index] - rows["exact"][index], rows["se"][index]


def _table_1_simulation(tables: ResultTables, draws: int) -> Comparison:
    with checking(Comparison(SECTION, "Table 1, simulation")) as found:
        for number in printed.TABLE_1_RESULTS:
            row = tables.row("table1", ["probability", "error"], {"set": number})
            exact = row["probability"] - row["error"]
            found.test_binomial(f"set {number} is not the exact value", round(draws * row["probability"]), draws, exact)
        found.ours = f"{draws:,} draws for each set"
    return found


def run_changed(draft: Draft, changes: Mapping[str, Any]) -> Report:
    overrides = [Override((key,), value, "verify") for key, value in changes.items()]
    return run_experiment(load(draft, draft.kind, overrides), Runner())


def csv_files(report: Report) -> dict[str, bytes]:
    """The report's tables as `reproduce` would write them, by file name."""
    return {f"{stem}.csv": as_csv(report.tables[key].frame).encode() for key, stem in report.stems(report.tables)}
