experiment: sim-min
points: stations.csv
columns: [time, level]
decimal: comma
date_order: dmy
missing: -9999
timezone: Europe/Berlin
where: station=north
sigma2: local
log: true
level: 18
samples: 500
