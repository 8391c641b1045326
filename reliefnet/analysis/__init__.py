"""Analyses that run the optimiser or simulator many times: budgets, risks and current stock."""
