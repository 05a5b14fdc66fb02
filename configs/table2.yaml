# Table 2: equidistant against random points, less the expected minimum given all 2n of them.
experiment: compare-strategies
bridges: [[0, 1], [0, 0]]
strategies: [eqd, rnd]
n: [2, 4, 8, 16, 32, 64]
paths: 1000
show: errors
layout: paper
