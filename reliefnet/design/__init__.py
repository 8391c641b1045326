"""The optimiser: it chooses which warehouses to open, their stock, and the areas they serve."""
