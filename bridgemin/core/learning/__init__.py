"""The numerics of the model `learned`: Gaussian processes, weighed by how well each explains the readings."""
