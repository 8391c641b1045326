"""Build the contents (markers, arcs, legend) of each kind of map, independently of the renderer."""
