experiment: ou-sensitivity
models: [{beta: 0.01, sigma2: 2}]
n: 2
paths: 100
