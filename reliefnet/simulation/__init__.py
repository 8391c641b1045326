"""Testing stock against demand, by one maximum flow for each realization."""
