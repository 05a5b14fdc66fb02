"""The commands `estimate`, `fill`, `backtest` and `read`."""
