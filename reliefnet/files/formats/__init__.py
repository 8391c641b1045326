"""Parse each supported file format into sheets of raw cells."""
