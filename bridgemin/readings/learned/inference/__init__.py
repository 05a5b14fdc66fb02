"""The numerics of `learned`: its prior, its posterior, and paths drawn from the posterior."""
