"""Parse the numbers of a column, and convert them to the case's units."""
