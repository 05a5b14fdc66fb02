"""The exact laws of the minimum of a Brownian path through given points and of its time, and draws of both."""
