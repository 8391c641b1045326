"""What to move before a forecast storm."""
