"""The modules of the Data page, where a case is imported, edited and downloaded."""
