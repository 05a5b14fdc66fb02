"""Answers from a user's own sparse readings: how low or high the series went between them, when, and for how long.

**The method.** A *model* gives the law of the series given its readings (`bridgemin.models.base.Model`; the default is
in `learned/`). It must be able to draw *paths*: values at some times, joined by Brownian bridges. A *question* never
looks inside the model. It applies a formula for a single bridge to each step of each path, folds the results into one
number for each path, and takes their mean or quantiles. Where the model has exact laws, the question uses those
instead. So every question works under every model. Each question presents its own answer.

**The way of the data.**

1. `commands/` (the shell) or `api/` (Python) checks the options, and has `bridgemin.files` read the input as `Points`.
2. `fitting.py` fits a model to them. `each_series.py` does this and the later steps for every series of a file.
3. `stretch.py` finds the time that is asked about, and `periods.py` cuts it into days or other periods.
4. `paths/` puts the model and the stretch together in an `Inquiry`, which offers exact laws or blocks of drawn paths.
5. `questions/` computes and words the answers of `estimate`. `filling.py` computes those of `fill` from the model.
   `advice.py` and `unread_hours.py` add warnings.
6. `reports/` arranges them as a table, a summary and a plot, without knowing which questions there are.

`backtest/` repeats steps 2 to 5 on thinned windows of a dense record, and scores the answers against the full record.
"""
