# What the mean error hides: its spread, its tail and the distance to the minimum, also on a path with a free end.
experiment: compare-strategies
bridges: [[0, 1], [0, free]]
strategies: [eqd, eqp]
n: [4, 16]
paths: 100_000
subtract: path
tolerance: 0.25
cells: exact
show: [distribution, errors, location, distribution-plot]
