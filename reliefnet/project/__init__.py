"""Projects: a case with its settings and kept plans, and their stored form."""
