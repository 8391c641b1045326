"""Files to hand over. Each format's libraries are imported only when it is asked for."""
