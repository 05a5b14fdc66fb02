experiment: prob-interval
points: twice.csv
repeats: lowest
sigma2: 0.5
