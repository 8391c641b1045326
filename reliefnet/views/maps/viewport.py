"""`Viewport`: Web Mercator projection between coordinates and pixels."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliefnet.arrays import Floats, Mask

# Pixels kept free beside and above the outermost places, for their names.
MARGIN = (48, 30)
_WORLD_PIXELS = 512
_MOST_ZOOM = 11.0
# Points in a line have no extent one way, which must not be divided by.
_LEAST_EXTENT = 1e-9


@dataclass(frozen=True)
class Viewport:
    """A centre and a deck.gl zoom level, for a picture of `width` × `height` pixels."""

    lat: float
    lon: float
    zoom: float
    width: int
    height: int

    @staticmethod
    def around(lat: Floats, lon: Floats, width: int, height: int) -> "Viewport":
        """The closest view that shows all the points. Longitudes must be unwrapped."""
        x, y = lon / 360, _northing(lat)
        across = min(MARGIN[0], width / 11)
        fit = min(
            (width - 2 * across) / max(np.ptp(x), _LEAST_EXTENT),
            max(height - 2 * MARGIN[1], height / 2) / max(np.ptp(y), _LEAST_EXTENT),
        )
        zoom = min(math.log2(fit / _WORLD_PIXELS), _MOST_ZOOM if np.ptp(x) + np.ptp(y) else 7.0)
        centre = _latitude((y.min() + y.max()) / 2), float(lon.min() + lon.max()) / 2
        return Viewport(*centre, max(zoom, 0.0), width, height)

    def pixels(self, lat: Floats, lon: Floats) -> Floats:
        """Rows of x and y, from the picture's top left corner."""
        x, y = lon / 360, _northing(lat)
        x0, y0 = self.lon / 360, _northing(self.lat)
        size = _WORLD_PIXELS * 2**self.zoom
        return np.column_stack(
            [self.width / 2 + (x - x0) * size, self.height / 2 - (y - y0) * size]
        )

    @property
    def degrees_per_pixel(self) -> float:
        return 360 / (_WORLD_PIXELS * 2**self.zoom)

    def position(self, x: float, y: float) -> tuple[float, float]:
        """The longitude and latitude of a pixel."""
        y0, step = _northing(self.lat), self.degrees_per_pixel
        lat = _latitude(y0 + (self.height / 2 - y) * step / 360)
        return float(self.lon + (x - self.width / 2) * step), lat

    def holds(self, pixels: Floats, margin: float = 0.0) -> Mask:
        """Which pixels are in the picture, at least `margin` from its edge."""
        x, y = pixels.T
        return (np.minimum(x, y) > margin) & (np.minimum(self.width - x, self.height - y) > margin)

    def bounds(self, times: float = 1.0) -> tuple[float, float, float, float]:
        """West, south, east and north of a picture `times` as large."""
        west, north = self.position(self.width * (1 - times) / 2, self.height * (1 - times) / 2)
        east, south = self.position(self.width * (1 + times) / 2, self.height * (1 + times) / 2)
        return west, south, east, north


def middle_longitude(lon: Floats) -> float:
    """The middle of the shortest stretch of the globe that holds all the longitudes."""
    ordered = np.sort(lon[np.isfinite(lon)] % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = gaps.argmax()
    return float((ordered[widest] + gaps[widest] / 2) % 360 - 180)


def unwrapped(lon: Floats, middle: float) -> Floats:
    """Longitudes within 180° of `middle`, so that a country on the date line stays in one piece."""
    return lon - 360 * np.round((lon - middle) / 360)


def _northing(lat: Any) -> Any:
    """Web Mercator's y, as a share of the world's width."""
    return np.arcsinh(np.tan(np.radians(np.clip(lat, -85, 85)))) / (2 * math.pi)


def _latitude(y: float) -> float:
    return float(np.clip(math.degrees(math.atan(math.sinh(2 * math.pi * y))), -85, 85))
