"""The commands `reproduce` and `verify`."""
