"""The Data page, where the user imports, edits and downloads the input tables."""
