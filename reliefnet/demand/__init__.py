"""Uncertain demand: its moments and its draws."""
