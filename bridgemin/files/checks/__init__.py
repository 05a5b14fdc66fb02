"""Checks for data that parse but may be misread: codes for no value, packed times, disorder and mixed series."""
