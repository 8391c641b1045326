"""Scenarios from a country's own records of disasters."""
