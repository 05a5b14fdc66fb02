"""The commands `estimate`, `fill`, `backtest` and `read`."""

from bridgemin.readings.commands.backtesting import backtest
from bridgemin.readings.commands.reading import read
from bridgemin.readings.commands.series import estimate, fill

__all__ = ["backtest", "estimate", "fill", "read"]
