"""The plots of a series and of the answers about it."""
