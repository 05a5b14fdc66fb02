"""What a series may have done between its known points: the contract of a model, and the Brownian models.

All three products use these. `base.py` has the contract, and `bridges.py` the paper's kind of model, with a Brownian
bridge in each gap. Its variance is given (`given.py`), estimated once (`auto.py`), or estimated along the record
(`local.py`). Such a model has exact laws for its extreme (`exact_extreme.py`).
"""
