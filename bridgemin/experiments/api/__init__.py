"""The public names and their docstrings. Import them from `bridgemin` itself."""
