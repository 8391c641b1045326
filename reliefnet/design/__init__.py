"""Choosing sites, stock and links."""
