"""Decide where to keep disaster relief stock."""
