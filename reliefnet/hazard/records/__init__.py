"""Build demand scenarios from historical disaster records, such as EM-DAT or DesInventar."""
