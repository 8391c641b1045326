"""Questions that take many plans or many simulations."""
