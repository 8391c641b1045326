"""The planners of the published paper: earmarked safety stock (P2), and mean demand only."""
