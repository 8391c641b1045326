"""Render interactive maps in the browser, with pydeck (deck.gl)."""
