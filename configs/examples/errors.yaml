# yaml-language-server: $schema=../schema.json
experiment: compare-strategies
bridges: [[0, 1]]
strategies: [equidistant, random]
n: [2, 64]
paths: 1000
show: errors
