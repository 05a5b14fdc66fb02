"""The public functions `estimate`, `fit` and `backtest`, and their results. Import them from `bridgemin` itself."""
