"""Results as DataFrames and CSV files."""
