"""From a cell to a number, a time or nothing."""
