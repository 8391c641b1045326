"""Great-circle distance on the Earth, and positions as unit vectors."""

import numpy as np

from reliefnet.arrays import Floats

RADIUS_KM = 6371.0088


def great_circle(one: Floats, other: Floats) -> Floats:
    """Km between points whose last axis is lat and lon, by the haversine formula."""
    (lat1, lon1), (lat2, lon2) = (np.moveaxis(np.radians(points), -1, 0) for points in (one, other))
    across = np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    haversine = np.sin((lat2 - lat1) / 2) ** 2 + across
    return 2 * RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0.0, 1.0)))


def vectors(lat: Floats, lon: Floats) -> Floats:
    """A row of x, y and z for each position. Unlike longitudes, they have no seam at 180°."""
    lat, lon = np.radians(np.asarray(lat, float)), np.radians(np.asarray(lon, float))
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
