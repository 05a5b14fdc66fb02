"""Which column is the time, which the value, and which a label."""
