"""The reports of `estimate`, `fill` and `backtest`, each with its table, its plot and any summary."""
