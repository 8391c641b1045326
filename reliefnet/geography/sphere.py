"""Great-circle distance on the Earth."""

import numpy as np

from reliefnet.arrays import Floats

_EARTH_RADIUS_KM = 6371.0088


def great_circle(one: Floats, other: Floats) -> Floats:
    """Km between points whose last axis is lat and lon, by the haversine formula."""
    (lat1, lon1), (lat2, lon2) = (np.moveaxis(np.radians(points), -1, 0) for points in (one, other))
    across = np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    haversine = np.sin((lat2 - lat1) / 2) ** 2 + across
    return 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0.0, 1.0)))
