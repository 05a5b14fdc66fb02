"""Checks of a model on a dense record: keep a few readings, and compare the answer with what was left out."""
