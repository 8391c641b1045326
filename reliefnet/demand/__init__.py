"""The probability model of demand, and Monte Carlo samples of it."""
