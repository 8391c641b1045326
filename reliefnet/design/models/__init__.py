"""Every optimisation model, in Pyomo, and the call to the HiGHS solver. Start at `p1` and `p2`."""
