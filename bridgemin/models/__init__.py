"""Models of a series between its known points: the interface of a model, and the Brownian models.

The experiments, the answers from readings and the search all use these. `base.py` has the interface, and `bridges.py`
the paper's kind of model, with a Brownian bridge in each gap. `brownian.py` has the ways to find its variance.
The extreme then has exact laws (`exact_extreme.py`).
"""
