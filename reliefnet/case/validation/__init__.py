"""Checks of a case's tables, which list every defect at once."""
