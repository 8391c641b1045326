"""Optimisers for shared (pooled) safety stock, which is shipped once demand is known (P1)."""
