"""`design`: where to take n samples between two known ends."""

from math import isnan, nan

import numpy as np
import pandas as pd

from bridgemin.core.base import AccuracyError
from bridgemin.core.strategies import STRATEGIES, Design
from bridgemin.core.strategies.planning import ScaledBridge, fewest_points
from bridgemin.errors import UserError
from bridgemin.outputs.report import Report, Table
from bridgemin.remarks import counted

# The precision of printed times, as a fraction of the shortest gap between them.
TIME_RESOLUTION = 1e-3


def run(
    bridge: ScaledBridge, sigma2: float, strategy: str, n: int | None, tolerance: float | None, confidence: float | None
) -> Report:
    """Report a design of n points or, if n is None, of the fewest whose error is at most `tolerance`.

    That is the expected error, unless a `confidence` gives the chance with which the error must be so small.
    """
    if n is not None:
        design = Design.of(strategy, n, bridge.unit.rise)
    else:
        assert tolerance is not None
        design = _smallest_design(bridge, strategy, tolerance, confidence)
    report = Report("design")
    if caveat := STRATEGIES[strategy].caveat(design.n):
        report.logbook.note("caveat", caveat)
    report.tables["design"] = _table(bridge, sigma2, design, report)
    if tolerance is not None and confidence is not None:
        _add_chance_within(report, bridge, design, tolerance)
    return report


def _add_chance_within(report: Report, bridge: ScaledBridge, design: Design, tolerance: float) -> None:
    table = report.tables["design"]
    missed = bridge.chance_above(design, tolerance)
    table.frame["chance_within"] = 1 - missed
    table.hidden += ("chance_within",)
    table.about.insert(0, f"Chance of an error of at most {tolerance:g}: {1 - missed:.7g}")
    # The other designs aim at a small mean, and leave long gaps in which a rare error is large.
    if bridge.chance_above(Design.of("eqd", design.n, bridge.unit.rise), tolerance) < missed:
        report.logbook.note("eqd is surer", "equidistant points have a higher chance, so --strategy eqd may need fewer")


def _smallest_design(bridge: ScaledBridge, strategy: str, tolerance: float, confidence: float | None) -> Design:
    try:
        return fewest_points(bridge, strategy, tolerance, confidence)
    except AccuracyError as cause:
        message = f"--tolerance {tolerance:g}: out of reach: {cause}"
        if strategy != "eqd" and confidence is None:
            message += "; --strategy eqd reaches further"
        raise UserError(message) from None


def _table(bridge: ScaledBridge, sigma2: float, design: Design, report: Report) -> Table:
    t = bridge.times(design)
    error = _expected_error(bridge, design, report)
    equidistant_error = _expected_error(bridge, Design.of("eqd", design.n, bridge.unit.rise), report)
    about = [
        "Expected error: out of reach" if isnan(error) else f"Expected error: {error:.6g}",
        f"With equidistant points: {equidistant_error:.6g}",
        f"sigma2 = {sigma2:.6g} per unit of t",
    ]
    if design.n == 0:
        about.append("The two ends alone meet the tolerance.")
    # These values are stated above the table for people, and repeated in hidden columns for programs.
    stated = {"expected_error": error, "equidistant_error": equidistant_error, "sigma2": sigma2}
    shortest_gap = float(np.diff(t, prepend=bridge.t0, append=bridge.t1).min())
    return Table(
        f"{counted(design.n, 'point')} by {design.name}",
        pd.DataFrame({"t": t, **stated}),
        about,
        hidden=tuple(stated),
        resolution={"t": TIME_RESOLUTION * shortest_gap},
    )


def _expected_error(bridge: ScaledBridge, design: Design, report: Report) -> float:
    """The design's expected error. If it cannot be computed, warn and return NaN, since the times are still of use."""
    try:
        return float(bridge.fixed_error(design))
    except AccuracyError as cause:
        report.logbook.warn("out of reach", f"no expected error for these points: {cause}")
        return nan
