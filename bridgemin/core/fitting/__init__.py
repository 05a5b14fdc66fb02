"""Estimates of a path's variance between known points, and tests of whether that variance is constant."""
