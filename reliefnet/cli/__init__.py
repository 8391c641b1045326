"""The command line."""

# Lines for standard error. `main` prints them last, so that a terminal shows the answer first.
footnotes: list[str] = []
