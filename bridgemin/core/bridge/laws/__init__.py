"""The laws of the minimum and of its time as distributions, built on the pieces and the draws in the folder above."""
