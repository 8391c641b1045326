"""Estimate road and sea routes between places offline, from bundled coastlines."""
