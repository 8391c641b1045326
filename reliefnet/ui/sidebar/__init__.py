"""The sidebar's controls for the settings."""
