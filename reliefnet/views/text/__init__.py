"""Describe results in plain-language sentences for the user. Callers must escape the text."""
