"""Tables that describe a region: reading them, checking them, and their arrays."""
