"""From points to the variances of the path between them, and whether the points suit one constant variance."""
