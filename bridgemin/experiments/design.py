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


def run(bridge: ScaledBridge, sigma2: float, strategy: str, n: int | None, tolerance: float | None) -> Report:
    """Report a design of n points or, if n is None, of the fewest whose expected error is at most `tolerance`."""
    if n is not None:
        design = Design.of(strategy, n, bridge.unit.rise)
    else:
        assert tolerance is not None
        design = _smallest_design(bridge, strategy, tolerance)
    report = Report("design")
    if caveat := STRATEGIES[strategy].caveat(design.n):
        report.note("caveat", caveat)
    report.tables["design"] = _table(bridge, sigma2, design, report)
    return report


def _smallest_design(bridge: ScaledBridge, strategy: str, tolerance: float) -> Design:
    try:
        return fewest_points(bridge, strategy, tolerance)
    except AccuracyError as cause:
        message = f"--tolerance {tolerance:g}: out of reach: {cause}"
        if strategy != "eqd":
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
        report.warn("out of reach", f"no expected error for these points: {cause}")
        return nan
