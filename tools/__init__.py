"""Scripts that make the shipped data and parts of the manual. They are not installed."""
