"""Simulating how stock meets demand, by one maximum flow for each disaster."""
