experiment: ou-sensitivity
beta: [1, 3]
n: 2
paths: 3
show: [errors, draws]
