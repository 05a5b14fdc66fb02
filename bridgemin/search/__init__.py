"""The search for the minimum of a costly function of one variable: `suggest`, `minimize` and `Optimizer`.

**The method.** The search has no state but its evaluations, and the same evaluations always give the same next point.
If values are exact, a Bayes factor decides whether the function is rough or smooth (`rule/smoothness.py`). A rough
function is modelled as a Brownian path, and the search splits the piece between two points that scores highest on the
expected gain over the best value. A smooth function is modelled by a cubic spline (`rule/spline.py`), and the search
goes where the least extra curvature would give a clearly better value. `rule/plan.py` has both ways to explore. Some
evaluations instead refine the best minimum so far (`rule/polish.py`), and `rule/next_points.py` decides which do.

With the option `noise`, the function is a Gaussian process observed with errors (`noisy/posterior.py`). The search
starts on an even grid, and then maximises the augmented expected improvement (`noisy/rule.py`).

**The flow of data.** `command.py` reads the evaluations from a file, and `api/` takes them from Python. Both put them
in a `Search` (`problem.py` and `state.py`). With noise, `noise_option.py` makes it a `NoisySearch` (`noisy/state.py`).
The rule sees them as `Evaluations` (`evaluations.py`), negated for a maximum and scaled to *heights* from 0 to 1,
at positions on an `Axis` (`axis.py`) that may be logarithmic.
`Search.propose` returns the next points. `Search.outlook` returns an `Outlook` (`outlook.py`), with an interval for the
true minimum and the expected gain. `report.py`, `api/result.py` and `plot.py` present these to the user.

docs/search.md describes the options, and how well the search does.
"""
