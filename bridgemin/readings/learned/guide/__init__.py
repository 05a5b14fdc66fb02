"""`learned` with a guide, which is a denser record of a related series."""
