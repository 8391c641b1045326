"""Choose which place names to label on a map, and position them so that none overlap."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.i18n.wording import is_wide, local
from reliefnet.views.maps import basemap
from reliefnet.views.maps.basemap import provinces_of
from reliefnet.views.maps.palette import ALARM, Palette
from reliefnet.views.maps.scene import Scene
from reliefnet.views.maps.viewport import Viewport

# Ranks beside those of marks, which are 2 for bold and 1 for plain.
PROVINCE, TITLE, LEFT_OUT = -1, 3, 4
FONT_PIXELS = {TITLE: 15, LEFT_OUT: 13, 2: 13, 1: 12, PROVINCE: 11}
_LONGEST, _MOST_LABELS, _MOST_ARCS_AVOIDED = 28, 150, 40
# Of many areas only the largest are named, or their names would hide the map.
_PIXELS_PER_NAME, _FEW_NAMES = 16_000, 14
# This many of the largest areas are named before the provinces are.
_BEFORE_PROVINCES = 15
# A province's name may be this much wider than the province.
_OVERHANG = 1.25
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


@dataclass(frozen=True)
class Label:
    """Text whose centre is `offset` pixels from a point. `mark` is a row of the scene's marks."""

    text: str
    rank: int
    lon: float
    lat: float
    offset: tuple[float, float] = (0.0, 0.0)
    mark: int | None = None


def text_width(text: str, font_pixels: float, bold: bool = False) -> float:
    """A guess at a label's width, for when the font is the browser's."""
    return font_pixels * _ems(text) * (1.09 if bold else 1.0)


@lru_cache(4096)
def _ems(text: str) -> float:
    narrow = [letter for letter in text if not is_wide(letter)]
    return len(text) - len(narrow) + sum(_EMS.get(c, 0.7 if c.isupper() else 0.56) for c in narrow)


def ink_of(rank: int, palette: Palette) -> str:
    inks = {PROVINCE: palette.faint, 1: palette.text, LEFT_OUT: palette.shade(ALARM)}
    return inks.get(rank, palette.ink)


def shortened(text: str, ending: str = "") -> str:
    """A label that fits on a map. Its `ending`, such as an amount, is never cut."""
    text, room = " ".join(text.split()), _LONGEST - len(ending)
    return (text if len(text) <= room else text[: room - 1] + "…") + ending


def province_text(name: str) -> str:
    return shortened(local(name).upper())


def labels_of(
    scene: Scene,
    view: Viewport,
    inset: Viewport | None = None,
    scale: float = 1.0,
    measure: Callable[[str, float, bool], float] = text_width,
    titled: str = "",
    corner: tuple[int, int] = (0, 0),
) -> list[Label]:
    """Bold names first, then provinces and plain names where they cover nothing.

    Plain names are left to the `inset` if it holds them. Marks are `scale` times their size.
    The top left `corner` is kept free, as is room there for the title of a view that is `titled`.
    """
    marks, frame = scene.drawn, (view.width, view.height)
    lon, lat, rank, text = (marks[c] for c in ("lon", "lat", "rank", "label"))
    at, radius = view.pixels(lat, lon), scale * marks["radius"]
    order = np.lexsort((-radius, -rank))
    order = order[view.holds(at[order])]
    elsewhere = inset.holds(inset.pixels(lat, lon), 12) if inset else np.zeros(len(at), bool)
    # A site and an area of one name, close together, share a label.
    first: dict[str, int] = {}
    distinct = [
        n
        for n in order[rank[order] > 0].tolist()
        if first.setdefault(text[n], n) == n or np.abs(at[n] - at[first[text[n]]]).max() > 30
    ]
    chosen = np.array([n for n in distinct if rank[n] > elsewhere[n]][:_MOST_LABELS], dtype=int)

    def size(words: str, rank: int) -> tuple[float, float]:
        pixels = FONT_PIXELS[rank] * text_scale(scale)
        spacing = 0.08 * pixels * len(words) * (rank == PROVINCE)
        return measure(words, pixels, rank >= 2) + spacing + 3, pixels + 3

    labels: list[Label] = []
    taken = [
        np.array([0, 0, size(titled, TITLE)[0] + 16, 32]) if titled else np.array([0, 0, *corner])
    ]
    busy = _arc_points(scene, view)

    def name_marks(some: np.ndarray) -> None:
        texts = [shortened(text[n]) for n in some]
        sizes = [size(words, rank[n]) for words, n in zip(texts, some, strict=True)]
        rows = np.concatenate([some, order[~np.isin(order, some)]])
        bold = list(rank[some] == 2)
        offsets = place_labels(at[rows], radius[rows], sizes, bold, frame, taken, busy)
        for n, words, box, offset in zip(some, texts, sizes, offsets, strict=True):
            if not np.isnan(offset[0]):
                # In plain bold, it would be taken for a warehouse.
                alarm = rank[n] == 2 and marks["colour"][n] == ALARM and marks["kind"][n] == "area"
                style = LEFT_OUT if alarm else rank[n]
                labels.append(Label(words, style, lon[n], lat[n], tuple(offset), int(n)))
                taken.append(_box(at[n] + offset, box))

    covered = np.ptp(at[chosen], axis=0).prod() if len(chosen) else 0
    most = max(int(covered) // _PIXELS_PER_NAME, _FEW_NAMES)
    plain = chosen[rank[chosen] == 1]
    plain = plain[: most if len(plain) > 1.5 * most else None]
    name_marks(chosen[rank[chosen] == 2])
    name_marks(plain[:_BEFORE_PROVINCES])
    provinces = provinces_of(scene)
    for n, across, spots in basemap.name_spots(provinces, view):
        words = province_text(provinces.names[n])
        box = size(words, PROVINCE)
        if box[0] > _OVERHANG * across or local(provinces.names[n]) == titled:
            continue
        spot = place_inside(spots, box, at[order], radius[order], frame, taken, busy)
        if spot is not None:
            labels.append(Label(words, PROVINCE, *view.position(*spot)))
            taken.append(_box(spot, box))
    name_marks(plain[_BEFORE_PROVINCES:])
    return labels


def text_scale(scale: float) -> float:
    """Letters shrink and grow less than marks do."""
    return round(float(np.clip(scale, 0.92, 1.2)), 2)


def _box(centre: Floats, size: tuple[float, float]) -> Floats:
    return np.concatenate([centre - np.divide(size, 2), centre + np.divide(size, 2)])


def _arc_points(scene: Scene, view: Viewport) -> Floats:
    if scene.arcs.empty:
        return _NOTHING
    lon, lat = scene.arc_paths[scene.arcs_within(view)][-_MOST_ARCS_AVOIDED:].reshape(-1, 2).T
    return view.pixels(lat, lon)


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
    insisting = np.repeat(np.array(insist, bool), len(_DIRECTIONS))
    usable = (covered == 0) | (insisting & np.isfinite(covered))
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
