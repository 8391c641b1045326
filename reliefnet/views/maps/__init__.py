"""Build maps of warehouses, areas and routes, and render them in the browser with pydeck."""
