"""Assemble uploaded sheets into one data set: identify each table, and cross-check them."""
