"""Saved work: each case with its settings and kept plans, as a project inside SQLite."""
