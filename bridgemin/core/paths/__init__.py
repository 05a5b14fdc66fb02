"""Possible paths, as any model draws them, and what they say between the times at which they were drawn.

Between two such times a path is taken for a Brownian bridge. The paper's formulas then give its extreme there, and
those of `levels.py` what it does about a level, so no answer has the bias of a grid.
"""
