"""The five experiments of Alabert and Caballero's paper: a config goes in, and a report comes out.

**The method.** Given its values at some times, a Brownian path is an independent Brownian bridge on each interval
between them. A bridge from a to b, with v = sigma2 times its length, goes below y <= min(a, b) with probability
exp(-2(a - y)(b - y)/v). The laws of the minimum, of its location and of the interval that holds it follow from that, in
`bridgemin.core`. The experiments compute those laws and the errors of sampling strategies, and simulate beside them.

**The way that data takes.**

1. YAML. A file is parsed into a `Draft`, which options may override, and which knows where each value came from.
2. A validated config. `config/` checks the draft and reads its points, which gives an `Experiment`. `dispatch.py` hands
   that to the `run` function that `catalogue.py` names.
3. Cells or points. `comparison/` splits a config into cells, each with one model, one bridge and one number of samples.
   `on_points/` fits a Brownian model to the given points.
4. Blocks of draws. `bridgemin.running` cuts each simulation into blocks with their own random streams, and adds up
   their sums in order, so that no result depends on the number of workers. `prob-interval` needs no blocks.
5. A report. The sums and the exact values become the tables and plots that the key `show` asks for.
6. Files. `bridgemin.outputs` turns the report into text, or into CSV, LaTeX, plots and a manifest.

`commands/` starts all this from the shell, and `api/` from Python. `design.py` chooses times to sample, with no config.
"""
