"""Greedy point-feature label placement: eight positions for each label, and no overlaps."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.i18n.wording import is_wide

# Right, left, above, below, and then the corners.
_DIRECTIONS = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)])
_LENGTHS = np.hypot(*_DIRECTIONS.T)[:, None]
_GAP = 2.0
# What covering a busy point costs: too little ever to outweigh covering a mark.
_TIE = 1e-4
_NOTHING = np.empty((0, 2))
# Widths in ems, near those of Arial.
_EMS = {**dict.fromkeys("iljI.,'’ ", 0.26), **dict.fromkeys("ftr-()", 0.32)}
_EMS |= dict.fromkeys("mwMW", 0.84)


def text_width(text: str, font_pixels: float, bold: bool = False) -> float:
    """A guess at a label's width, for when the font is the browser's."""
    return font_pixels * _ems(text) * (1.09 if bold else 1.0)


@lru_cache(4096)
def _ems(text: str) -> float:
    narrow = [letter for letter in text if not is_wide(letter)]
    return len(text) - len(narrow) + sum(_EMS.get(c, 0.7 if c.isupper() else 0.56) for c in narrow)


def place_labels(
    points: Floats,
    radii: Floats,
    sizes: Sequence[tuple[float, float]],
    insist: Sequence[bool],
    frame: tuple[float, float],
    taken: Sequence[Floats] = (),
    busy: Floats = _NOTHING,
) -> Floats:
    """The offset of each label's centre from its point, or NaN where there is no room.

    All in pixels, the most important label first. A label keeps off every mark if it can; one that
    we `insist` on may cover a mark, but never another label or a box that is `taken` (left, top,
    right, bottom). Among equals it covers the fewest `busy` points. There may be more points than
    labels.
    """
    count = len(sizes)
    half = np.repeat(np.reshape(sizes, (count, 1, 2)) / 2, len(_DIRECTIONS), axis=1)
    shifts = _DIRECTIONS * (half + radii[:count, None, None] / _LENGTHS + _GAP)
    spots, half = (points[:count, None] + shifts).reshape(-1, 2), half.reshape(-1, 2)
    covered = _covered(spots, half, points, radii, frame, taken)
    usable = (covered == 0) | (
        np.repeat(np.array(insist, bool), len(_DIRECTIONS)) & np.isfinite(covered)
    )
    covered[usable] += _TIE * _count(spots[usable], half[usable], busy)
    cost, offsets = np.where(usable, covered, np.inf), np.full((count, 2), np.nan)
    for n, own in enumerate(cost.reshape(count, len(_DIRECTIONS))):
        if np.isfinite(own[way := own.argmin()]):
            offsets[n], best = shifts[n, way], n * len(_DIRECTIONS) + way
            across, down = (np.abs(spots - spots[best]) < half + half[best]).T
            cost[across & down] = np.inf
    return offsets


def place_inside(
    spots: Floats,
    size: tuple[float, float],
    points: Floats,
    radii: Floats,
    frame: tuple[float, float],
    taken: Sequence[Floats],
    busy: Floats,
) -> Floats | None:
    """The first of the `spots` at which a label covers no mark, and the least else."""
    half = np.reshape(size, (1, 2)) / 2 + _GAP
    free = spots[_covered(spots, half, points, radii, frame, taken) == 0]
    return free[_count(free, half, busy).argmin()] if len(free) else None


def _covered(
    spots: Floats,
    half: Floats,
    points: Floats,
    radii: Floats,
    frame: Sequence[float],
    taken: Sequence[Floats],
) -> Floats:
    """The radii of the marks under a label at each spot, added up. Infinite where it may not be."""
    low, high, (left, top, right, bottom) = spots - half, spots + half, np.reshape(taken, (-1, 4)).T
    outside = ((low < 0) | (high > frame)).any(axis=1)
    clash = (
        (low[:, :1] < right) & (low[:, 1:] < bottom) & (high[:, :1] > left) & (high[:, 1:] > top)
    )
    across, down = (np.abs(spots[:, [k]] - points[:, k]) - half[:, [k]] for k in (0, 1))
    under = np.maximum(across, 0) ** 2 + np.maximum(down, 0) ** 2 < (radii - 1) ** 2
    return np.where(outside | clash.any(axis=1), np.inf, under @ radii)


def _count(spots: Floats, half: Floats, points: Floats) -> np.ndarray:
    across, down = (np.abs(spots[:, [k]] - points[:, k]) < half[:, [k]] for k in (0, 1))
    return (across & down).sum(axis=1)
