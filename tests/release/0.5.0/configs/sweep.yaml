experiment: compare-strategies
name: swept
bridges: [[0, 0], [0, 1]]
sigma2: [1, 2]
model: {name: ou, beta: [0.5, 2], sigma2: 1}
strategies: [eqd, eqp]
n: 3
paths: 200
against: beta
layout: paper
digits: 3
