"""The answers of `estimate`, `backtest` and `read` in plain words, and the rounding of the figures in them."""
