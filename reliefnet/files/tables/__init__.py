"""Turn one raw sheet into one table: find its rows, map its columns and convert units."""
