"""Autosave the dashboard's user data, settings, results and imports in one SQLite file."""
