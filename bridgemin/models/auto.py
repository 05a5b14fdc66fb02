"""`auto`: one variance for the whole record, estimated from its steps and then taken as known."""

from bridgemin.core.fitting.steps import mean_rate, require_estimate
from bridgemin.core.fitting.uncertainty import NORMAL_WEIGHTS, Uncertainty, student_factors
from bridgemin.models.bridges import USE_LOCAL, Bridges
from bridgemin.options import ModelOptions
from bridgemin.remarks import Remark
from bridgemin.series.points import Points

# With fewer points, treating the estimate as known lowers a 95% interval's coverage by over two percentage points.
ENOUGH_POINTS = 30


class Auto(Bridges):
    def __init__(self, points: Points, options: ModelOptions) -> None:
        super().__init__(points, options)
        self.sigma2 = mean_rate(points.t, self.y) if len(points.t) > 1 else 0.0
        self.origin = f"estimated from {len(points.t):,} points"
        with self.estimating():
            require_estimate(self.sigma2, self.y)

    def warnings(self) -> list[Remark]:
        if (count := len(self.points.t)) >= ENOUGH_POINTS:
            return super().warnings()
        cause = f"sigma2 is estimated from only {count} points and then taken as known, so intervals are too short"
        return [Remark("few points", cause, (USE_LOCAL, " allows for that"), self.points.origin), *super().warnings()]


class UncertainAuto(Auto):
    """`Auto` with the uncertainty of its estimate, as in Student's t. A search needs this because it has few points."""

    def __init__(self, points: Points, options: ModelOptions) -> None:
        super().__init__(points, options)
        self.uncertainty = Uncertainty(student_factors(len(points.t) - 1), NORMAL_WEIGHTS)

    def warnings(self) -> list[Remark]:
        """Warn only of too few points. The search makes its own checks of the function's shape."""
        if len(self.points.t) > 2:
            return []
        # After one step, the variance is so uncertain that the depth has no finite mean.
        cause = "two values say little about how the function moves, so the expected gain is only a guide"
        return [Remark("few points", cause)]


fit = Auto
