"""From a set of sheets to a draft case: matching them to tables, and checking them together."""
