"""The schema of the input data: tables, columns, units, size limits and header synonyms."""
