"""Today's stock: how far it goes, and what to move."""
