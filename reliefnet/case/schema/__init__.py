"""The schema of a case: tables, columns, units, size limits and header synonyms."""
