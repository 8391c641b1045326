"""Autosave for the dashboard: cases, settings, kept plans and imports, in one SQLite file."""
