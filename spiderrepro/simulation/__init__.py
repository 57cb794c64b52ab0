"""Stochastic simulation: a readable reference, and fast kernels with the same law."""
