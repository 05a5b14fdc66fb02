"""The least that is asked of a law, which a sample of draws can give too."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bridgemin.core.base import Floats


class Distribution(Protocol):
    def ppf(self, q: ArrayLike) -> Any: ...

    def cdf(self, x: ArrayLike) -> Any: ...

    def sf(self, x: ArrayLike) -> Any: ...


@dataclass(frozen=True)
class Sample:
    """The distribution of some draws, which are sorted."""

    draws: Floats

    def ppf(self, q: ArrayLike) -> Any:
        return np.interp(np.asarray(q, dtype=float), np.linspace(0, 1, len(self.draws)), self.draws)

    def cdf(self, x: ArrayLike) -> Any:
        return self.draws.searchsorted(np.asarray(x, dtype=float), "right") / len(self.draws)

    def sf(self, x: ArrayLike) -> Any:
        return 1 - self.draws.searchsorted(np.asarray(x, dtype=float)) / len(self.draws)
