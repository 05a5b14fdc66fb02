# Table 3: the quotients of Table 2. The same cells get the same paths.
experiment: compare-strategies
bridges: [[0, 1], [0, 0]]
strategies: [eqd, rnd]
n: [2, 4, 8, 16, 32, 64]
paths: 1000
show: quotients
layout: paper
