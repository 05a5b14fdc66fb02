"""The experiments on a Brownian path through given points: `prob-interval`, `sim-min` and `sim-argmin`."""
