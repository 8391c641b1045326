"""One module for each kind of map. Each builds a `Scene`."""
