"""P1 itself: a shared reserve, shipped once demand is known."""
