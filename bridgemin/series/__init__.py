"""A series of readings: its points, their calendar and zones, and its wild values."""
