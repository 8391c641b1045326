"""Running work in the background, and cancelling it."""
