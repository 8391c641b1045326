"""The data model: a case's tables, their validation, and their arrays."""
