"""Answers in plain words, one file for each command that gives any."""
