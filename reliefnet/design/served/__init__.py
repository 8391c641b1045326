"""Optimisers that maximise the demand met in an average disaster, or minimise the wait for help."""
