"""Reading a case from planners' files, and writing one."""
