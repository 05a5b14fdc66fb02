"""The search of a function whose values have errors: its Gaussian process, its rule and its answers."""
