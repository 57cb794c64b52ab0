"""Exact solutions: linear algebra on the states of a team, with no random numbers."""
