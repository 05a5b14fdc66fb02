"""Parsing a cell as a number, a time or a missing value."""
