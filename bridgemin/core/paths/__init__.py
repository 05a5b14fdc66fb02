"""Sample paths, as any model draws them, and their behaviour between the times at which they were drawn.

Between two such times a path is treated as a Brownian bridge. The paper's formulas then give its extreme there, and
`readings/paths/levels.py` and `readings/paths/levels.py` deal with its passing one level or two. That is exact for a
Brownian model. Any other model must say how close together the times have to be.
"""
