"""Read a case from planners' files, and write a case to files."""
