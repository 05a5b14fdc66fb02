"""Where to evaluate next when values are exact. `next_points.py` has the rule, and the other files its parts."""
