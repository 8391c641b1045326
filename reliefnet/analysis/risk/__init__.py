"""How a plan fares when things go wrong, and in past disasters."""
