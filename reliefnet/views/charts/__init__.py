"""Plotly charts, one to a file."""
