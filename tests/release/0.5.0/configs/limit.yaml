experiment: compare-strategies
strategies: [eqp, rnd]
n: [32, 64, 128, 256]
paths: 0
show: [quotients, limit]
