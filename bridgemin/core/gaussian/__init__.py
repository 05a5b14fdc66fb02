"""Gaussian processes in one variable, and the sampling of their kernels. `learned` and the noisy search use them."""
