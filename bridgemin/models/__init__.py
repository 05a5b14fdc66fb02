"""Models of a series between its known points: the interface of a model, and the Brownian models.

The experiments, the answers from readings and the search all use these. `base.py` has the interface, and `bridges.py`
the paper's kind of model, with a Brownian bridge in each gap. Its variance is given (`given.py`), estimated once
(`auto.py`), or estimated along the record (`local.py`). The extreme then has exact laws (`exact_extreme.py`).
"""
