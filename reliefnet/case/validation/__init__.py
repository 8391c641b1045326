"""Validate a case's tables, and detect anomalies in them."""
