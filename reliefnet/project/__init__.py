"""Project files: a user's input data, settings and saved plans, written and read as one unit."""
