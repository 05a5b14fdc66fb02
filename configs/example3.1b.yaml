# Example 3.1, second result: beside a level bridge of length l, one of length 0.5 holds the minimum with p = 1/(2 l + 1).
experiment: prob-interval
sets:
  l = 0.5: {t: [0, 0.5, 1], x: &level [0, 0, 0]}
  l = 0.25: {t: [0, 0.5, 0.75], x: *level}
  l = 0.125: {t: [0, 0.5, 0.625], x: *level}
  l = 0.05: {t: [0, 0.5, 0.55], x: *level}
  l = 0.005: {t: [0, 0.5, 0.505], x: *level}
intervals: 1
show: intervals
