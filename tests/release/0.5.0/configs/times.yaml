experiment: sim-argmin
points: [[0, 0], [1, 0.5], [3, 0.2]]
samples: 5
show: [histogram, draws]
