"""Reproduce the Monte Carlo experiments of the research paper that reliefnet implements."""
