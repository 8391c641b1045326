"""Every formulation, in Pyomo, and the call to HiGHS. Start at `p1` and `p2`."""

from importlib import import_module

from reliefnet.startup import postponed

# Pyomo imports these once it sees SciPy. They take longer than the rest of it, and are not used.
with postponed("scipy.stats", "scipy.integrate", "scipy.spatial"):
    import_module("scipy")
    import_module("pyomo.core")
