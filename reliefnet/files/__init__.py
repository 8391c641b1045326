"""Import input data from users' spreadsheets and map files, and export it again."""
