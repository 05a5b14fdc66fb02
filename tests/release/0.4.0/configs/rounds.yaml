experiment: sim-min
points: rounds.csv
across: true
sigma2: local
samples: 500
