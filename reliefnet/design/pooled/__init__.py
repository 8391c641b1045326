"""The pooled approach (the paper's P1): a shared reserve, shipped once demand is known."""
