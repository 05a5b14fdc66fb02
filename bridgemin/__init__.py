"""How low a Brownian bridge goes between known points, where, and where to sample it.

Only the names in `__all__` are public. They load on first use, so that the command line starts without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bridgemin.api.backtesting import backtest as backtest
    from bridgemin.api.bridge import ConditionedBridge as ConditionedBridge
    from bridgemin.api.designs import design as design
    from bridgemin.api.designs import expected_error as expected_error
    from bridgemin.api.estimating import estimate as estimate
    from bridgemin.api.fitting import fit as fit
    from bridgemin.api.minimizing import minimize as minimize
    from bridgemin.api.optimizer import Optimizer as Optimizer
    from bridgemin.api.reading import read_points as read_points
    from bridgemin.api.running import run as run
    from bridgemin.core.base import AccuracyError as AccuracyError
    from bridgemin.errors import BridgeminWarning as BridgeminWarning

__version__ = "0.4.0"
_HOMES = {
    "AccuracyError": "core.base",
    "BridgeminWarning": "errors",
    "ConditionedBridge": "api.bridge",
    "Optimizer": "api.optimizer",
    "backtest": "api.backtesting",
    "design": "api.designs",
    "estimate": "api.estimating",
    "expected_error": "api.designs",
    "fit": "api.fitting",
    "minimize": "api.minimizing",
    "read_points": "api.reading",
    "run": "api.running",
}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(f"bridgemin.{_HOMES[name]}"), name)
        raise AttributeError(f"module 'bridgemin' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
