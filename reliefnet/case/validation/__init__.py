"""Validate the input tables, and detect anomalies in them."""
