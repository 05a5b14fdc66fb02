"""A series of readings: its points, their calendar and time zones, and its outliers ("wild values")."""
