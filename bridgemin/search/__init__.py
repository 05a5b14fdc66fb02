"""Where to evaluate a costly function next. `next_points.py` has the rule, and the other files have its parts."""
