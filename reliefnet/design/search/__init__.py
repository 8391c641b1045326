"""The algorithms that the approaches share: sites, stock, coverage cuts and assignment."""
