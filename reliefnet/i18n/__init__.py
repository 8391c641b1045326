"""Localisation: the language in use, its catalogues, and numbers and names for people."""
