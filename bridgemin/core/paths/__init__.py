"""Possible paths, as any model draws them, and what they say between the times at which they were drawn.

Between two such times a path is taken for a Brownian bridge. The paper's formulas then give its extreme there, and
those of `levels.py` and `ranges.py` what it does about a level or two. That is exact for a Brownian model. Any other
model says how close the times must be.
"""
