"""Recommend stock transfers between warehouses ahead of a forecast cyclone."""
