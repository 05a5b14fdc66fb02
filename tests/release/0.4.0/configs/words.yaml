experiment: compare-strategies
strategies: [equidistant, random, equiprobable]
n: [2, 8]
paths: 200
