"""What a case may hold: tables, columns, units, limits and the spelling of headers."""
