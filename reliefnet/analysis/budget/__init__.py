"""Sensitivity analyses: re-optimise for other budgets, delivery radii, site counts or methods."""
