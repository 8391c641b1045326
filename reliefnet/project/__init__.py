"""Projects (a case with its settings and kept plans), and how they are written and read."""
