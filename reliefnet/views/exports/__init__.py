"""Exporters for a plan. Each format's libraries are imported only when it is asked for."""
