"""What reads well and may still be wrong: codes, packed times and mixed series."""
