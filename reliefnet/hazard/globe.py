"""Spherical geometry on unit vectors, which unlike longitudes have no seam at 180°."""

import numpy as np

from reliefnet.arrays import Floats

RADIUS_KM = 6371.0088


def vectors(lat: Floats, lon: Floats) -> Floats:
    """A row of x, y and z for each position."""
    lat, lon = np.radians(np.asarray(lat, float)), np.radians(np.asarray(lon, float))
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
