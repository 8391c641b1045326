"""The experiments of the paper, on its own random instances."""
