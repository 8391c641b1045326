"""Explain optimisation outcomes: errors for infeasible requests, and warnings about results."""
