"""Parse the numbers of a spreadsheet column, and convert them to the data set's units."""
