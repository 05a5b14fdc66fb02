"""A model fitted to points, the questions asked of it, the backtest and the search."""
