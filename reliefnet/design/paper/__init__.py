"""The optimisers of the original research paper: safety stock per area, and mean demand only."""
