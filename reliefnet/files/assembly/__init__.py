"""Build a draft case from raw sheets: match them to tables, and check them together."""
