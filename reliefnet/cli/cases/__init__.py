"""The commands that write a case."""
