"""From one sheet to one table: finding headers, mapping columns and converting units."""
