"""Greedy point-feature label placement: eight positions for each label, and no overlaps."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from reliefnet.arrays import Floats

# Right, left, above, below, and then the corners.
_DIRECTIONS = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)])
_GAP = 2.0


def text_size(text: str, font_pixels: float) -> tuple[float, float]:
    """A generous guess at a label's width and height, for when the font is the browser's."""
    ems = sum(1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.58 for letter in text)
    return ems * font_pixels + 4, font_pixels + 3


def place_labels(
    points: Floats,
    radii: Floats,
    sizes: Sequence[tuple[float, float]],
    insist: Sequence[bool],
    frame: tuple[float, float],
) -> Floats:
    """The offset of each label's centre from its point, or NaN where there is no room.

    All in pixels, the most important label first. A label keeps off every mark if it can; one that
    we `insist` on may cover a mark, but never another label. There may be more points than labels.
    """
    offsets = np.full((len(sizes), 2), np.nan)
    centres, halves = np.empty((0, 2)), np.empty((0, 2))
    for n, size in enumerate(sizes):
        half = np.array(size) / 2
        clearance = radii[n] / np.hypot(*_DIRECTIONS.T)[:, None] + _GAP
        spots = points[n] + _DIRECTIONS * (half + clearance)
        inside = ((spots >= half) & (spots <= np.array(frame) - half)).all(axis=1)
        clash = (np.abs(spots[:, None] - centres) < half + halves).all(axis=2).any(axis=1)
        beyond = np.maximum(np.abs(spots[:, None] - points) - half, 0)
        covered = (np.hypot(beyond[..., 0], beyond[..., 1]) < radii - 1) @ radii
        covered = np.where(inside & ~clash, covered, np.inf)
        best = covered.argmin()
        if covered[best] == 0 or (insist[n] and np.isfinite(covered[best])):
            offsets[n] = spots[best] - points[n]
            centres, halves = np.vstack([centres, spots[best]]), np.vstack([halves, half])
    return offsets
