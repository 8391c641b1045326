"""Estimate routes by road and sea, as the km that a truck would cover in the same time."""

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.hazard import globe

ROAD_KMH, SEA_KMH = 50.0, 25.0
# Waiting for a boat, loading it and unloading it.
SEA_DELAY_HOURS = 6.0


def routes(places: pd.DataFrame, detour: float) -> tuple[Floats, Mask]:
    """The quickest route between each two places, and whether it crosses the sea.

    Places on one `landmass` are joined by a road `detour` times the straight line. A boat sails
    straight between any two others, so a route may drive to where the crossing is short.
    """
    from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

    at = globe.vectors(places["lat"], places["lon"])
    line, landmass = globe.km_between(at, at), places["landmass"].to_numpy()
    by_sea = landmass[:, None] != landmass
    direct = np.where(by_sea, (SEA_DELAY_HOURS + line / SEA_KMH) * ROAD_KMH, line * detour)
    return floyd_warshall(csgraph_from_dense(direct, null_value=np.inf)), by_sea
