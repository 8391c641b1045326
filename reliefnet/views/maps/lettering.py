"""Choosing and positioning a map's place and province labels, for both renderers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.i18n.wording import local
from reliefnet.views.maps import basemap
from reliefnet.views.maps.labels import place_inside, place_labels, text_width
from reliefnet.views.maps.palette import Palette
from reliefnet.views.maps.provinces import provinces_of
from reliefnet.views.maps.scene import Scene
from reliefnet.views.maps.viewport import Viewport

# Ranks beside those of marks, which are 2 for bold and 1 for plain.
PROVINCE, TITLE = -1, 3
FONT_PIXELS = {TITLE: 15, 2: 13, 1: 12, PROVINCE: 11}
_LONGEST, _MOST_LABELS, _MOST_ARCS_AVOIDED = 28, 150, 40
# Of many areas only the largest are named, or their names would hide the map.
_PIXELS_PER_NAME, _FEW_NAMES = 11_000, 14
# This many of the largest areas are named before the provinces are.
_BEFORE_PROVINCES = 15
# A province's name may be this much wider than the province.
_OVERHANG = 1.25


@dataclass(frozen=True)
class Label:
    """Text whose centre is `offset` pixels from a point. `mark` is a row of the scene's marks."""

    text: str
    rank: int
    lon: float
    lat: float
    offset: tuple[float, float] = (0.0, 0.0)
    mark: int | None = None


def ink_of(rank: int, palette: Palette) -> str:
    return {PROVINCE: palette.faint, 1: palette.text}.get(rank, palette.ink)


def shortened(text: str, ending: str = "") -> str:
    """A label that fits on a map. Its `ending`, such as an amount, is never cut."""
    text, room = " ".join(text.split()), _LONGEST - len(ending)
    return (text if len(text) <= room else text[: room - 1] + "…") + ending


def province_text(name: str) -> str:
    return shortened(local(name).upper())


def labels_of(
    scene: Scene,
    view: Viewport,
    enlarged: Sequence[Viewport] = (),
    scale: float = 1.0,
    measure: Callable[[str, float, bool], float] = text_width,
    titled: str = "",
    corner: tuple[int, int] = (0, 0),
) -> list[Label]:
    """Bold names first, then provinces and plain names where they cover nothing.

    Plain names are left to the `enlarged` views that hold them. Marks are `scale` times their size.
    The top left `corner` is kept free, as is room there for the title of a view that is `titled`.
    """
    marks, frame = scene.drawn, (view.width, view.height)
    lon, lat, rank, text = (marks[c] for c in ("lon", "lat", "rank", "label"))
    at, radius = view.pixels(lat, lon), scale * marks["radius"]
    order = np.lexsort((-radius, -rank))
    order = order[view.holds(at[order])]
    elsewhere = np.zeros(len(at), bool)
    for other in enlarged:
        elsewhere |= other.holds(other.pixels(lat, lon), 12)
    # A site and an area of one name, close together, share a label.
    first: dict[str, int] = {}
    chosen = np.array(
        [
            n
            for n in order[rank[order] > 0].tolist()
            if (first.setdefault(text[n], n) == n or np.abs(at[n] - at[first[text[n]]]).max() > 30)
            and rank[n] > elsewhere[n]
        ][:_MOST_LABELS],
        dtype=int,
    )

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
                labels.append(Label(words, rank[n], lon[n], lat[n], tuple(offset), int(n)))
                taken.append(_box(at[n] + offset, box))

    most = max(view.width * view.height // _PIXELS_PER_NAME, _FEW_NAMES)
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
        return np.empty((0, 2))
    points = scene.arc_paths()[-_MOST_ARCS_AVOIDED:].reshape(-1, 2)
    at = view.pixels(points[:, 1], points[:, 0])
    return at[view.holds(at)]
