"""The served approach: deliver the most, then over the least distance."""
