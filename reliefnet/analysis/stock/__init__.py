"""Analyses of the stock held today: the need that it meets, and what to move or buy."""
