"""The checks of a folder of results: against the paper, exact values, its manifest, or another folder.

`run.py` takes the steps in order, and `outcome.py` reports them. The paper's runs are checked by `integrity.py`,
`cells.py` and `pooled.py`, and a user's own by `own_runs.py` and `own_tables.py`. `reruns.py` and `path_laws.py` are
what --thorough adds, and `folders.py` serves --against. The other files load results and supply the statistical tests.
"""
