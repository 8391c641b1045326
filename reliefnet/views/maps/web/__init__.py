"""Drawing a `Scene` in the browser, with pydeck."""
