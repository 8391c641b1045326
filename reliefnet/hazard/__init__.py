"""Tropical cyclones: from their tracks to the scenarios of a case, and starter cases."""
