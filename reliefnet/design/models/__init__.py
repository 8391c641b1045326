"""Every formulation, in Pyomo, and the call to HiGHS. Start at `p1` and `p2`."""
