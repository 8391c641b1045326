"""Bytes to sheets of raw cells, for each file format."""
