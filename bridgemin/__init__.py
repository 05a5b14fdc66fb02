"""How low a Brownian bridge goes between known points, where, and where to sample it.

Only the names in `__all__` are public. They load on first use, so that the command line starts without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bridgemin.core.base import AccuracyError as AccuracyError
    from bridgemin.errors import BridgeminWarning as BridgeminWarning
    from bridgemin.experiments.api.bridge import ConditionedBridge as ConditionedBridge
    from bridgemin.experiments.api.designs import design as design
    from bridgemin.experiments.api.designs import expected_error as expected_error
    from bridgemin.experiments.api.many_bridges import bridge_maximum as bridge_maximum
    from bridgemin.experiments.api.many_bridges import bridge_minimum as bridge_minimum
    from bridgemin.experiments.api.running import run as run
    from bridgemin.files.read_points import read_points as read_points
    from bridgemin.readings.api.backtesting import backtest as backtest
    from bridgemin.readings.api.estimating import estimate as estimate
    from bridgemin.readings.api.fitting import fit as fit
    from bridgemin.search.api.minimizing import minimize as minimize
    from bridgemin.search.api.optimizer import Optimizer as Optimizer

__version__ = "0.6.0"
_HOMES = {
    "AccuracyError": "core.base",
    "BridgeminWarning": "errors",
    "ConditionedBridge": "experiments.api.bridge",
    "Optimizer": "search.api.optimizer",
    "backtest": "readings.api.backtesting",
    "bridge_maximum": "experiments.api.many_bridges",
    "bridge_minimum": "experiments.api.many_bridges",
    "design": "experiments.api.designs",
    "estimate": "readings.api.estimating",
    "expected_error": "experiments.api.designs",
    "fit": "readings.api.fitting",
    "minimize": "search.api.minimizing",
    "read_points": "files.read_points",
    "run": "experiments.api.running",
}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(f"bridgemin.{_HOMES[name]}"), name)
        raise AttributeError(f"module 'bridgemin' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
