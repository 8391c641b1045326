"""Search algorithms that the optimisers share: site selection, branch and cut, and assignment."""
