# Table 5b: equiprobable points on Ornstein-Uhlenbeck bridges. Tables 5a and 5b share their paths.
experiment: ou-sensitivity
models: [{beta: 0.01, sigma2: 1}, {beta: 4, sigma2: 1}, {beta: 0.01, sigma2: 2}]
strategies: eqp
also_sample: eqd
n: [2, 4, 8, 16, 32, 64]
paths: 1000
show: errors
layout: paper
