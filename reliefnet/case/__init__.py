"""The data model of a `Case`: one region's input tables (areas, warehouses, routes, disasters)."""
