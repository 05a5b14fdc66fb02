experiment: prob-interval
points: gauges.xlsx
sheet: lower
time_format: "%Y_%m_%d"
sigma2: local
