"""What the commands without a config print and draw: estimate, fill, backtest, design and suggest."""
