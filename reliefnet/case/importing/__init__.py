"""Sheets to tables: finding headers, mapping columns and converting units."""
