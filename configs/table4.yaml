# Table 4: equiprobable against random points. The printed widths imply that eqd's points were on the paths too.
# The rnd column repeats that of Table 2, whose paths hold only rnd's and eqd's points.
experiment: compare-strategies
bridges: [[0, 1]]
strategies: [eqp, rnd]
also_sample: eqd
baseline_with: eqd
n: [2, 4, 8, 16, 32, 64]
paths: 1000
show: [errors, quotients]
layout: paper
