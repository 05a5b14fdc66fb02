"""One variance for the whole record, which the user states. The default is the paper's value of 1."""

from bridgemin.models.bridges import USE_LOCAL, Bridges
from bridgemin.options import ModelOptions
from bridgemin.remarks import Remark
from bridgemin.series.points import Points

PAPERS_SIGMA2 = 1.0


class Given(Bridges):
    def __init__(self, points: Points, options: ModelOptions) -> None:
        super().__init__(points, options)
        self.sigma2 = PAPERS_SIGMA2 if options.sigma2 is None else float(options.sigma2)

    def warnings(self) -> list[Remark]:
        if self.points.made_up:
            return []
        if self.options.sigma2 is not None:
            return super().warnings()
        cause = "sigma2 was left at 1, which has nothing to do with these points"
        unfitted = Remark("default variance", cause, (USE_LOCAL, " fits it to them"), self.points.origin)
        return [unfitted, *super().warnings()]
