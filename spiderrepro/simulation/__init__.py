"""Stochastic simulation: a readable reference kernel, and fast ones with the same statistics."""
