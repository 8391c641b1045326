"""Map layout: a main panel for the whole network, and insets for its crowded parts.

Only the case's places count here, never the plan, so that the map stays put when the plan changes.
"""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import shapely

from reliefnet.arrays import Floats, Mask
from reliefnet.cache.memory import memoize
from reliefnet.i18n.wording import listing
from reliefnet.messages import tr
from reliefnet.views.maps.scene import Scene, Towns
from reliefnet.views.maps.viewport import MARGIN, Viewport

GUTTER = 2
# In pixels: places nearer than the first have no room for names, and at the second have plenty.
_CROWDED, _ROOMY = 26.0, 44.0
# An enlargement is worth its room if it shows this many crowded places, this much larger.
_FEWEST, _LEAST_GAIN = 5, 1.6
_GAINS = (1.7, 2.1, 2.6, 3.2, 4.0, 5.0, 6.5, 8.5, 11.0, 15.0)
# With this share of its places, a region gives an enlargement its name and its frame.
_MOSTLY = 0.7
_NARROWEST, _LOWEST, _MOST_CENTRES = 280, 180, 200


@dataclass(frozen=True)
class Panel:
    """A view, and where it lies in the picture. An enlargement has `regions` or a `town`."""

    view: Viewport
    left: int = 0
    top: int = 0
    regions: tuple[str, ...] = ()
    town: int | None = None

    def title(self, scene: Scene) -> str:
        if self.town is None:
            return listing(self.regions)
        return tr("Around {place}", place=scene.framed.labels[self.town])


def panels_of(scene: Scene, width: int, height: int, region: str | None = None) -> list[Panel]:
    """The whole network first, then up to two enlargements. A chosen `region` stands alone."""
    if region in scene.places.regions:
        return [Panel(scene.viewport(width, height, region))]
    return _layout(scene.framed, width, height)


def spare_width(towns: Towns, view: Viewport) -> int:
    """The pixels across that the network and its names do not need."""
    return int(view.width - np.ptp(towns.pixels(view)[:, 0]) - 2 * MARGIN[0] - GUTTER)


@memoize(64)
def _layout(towns: Towns, width: int, height: int) -> list[Panel]:
    whole = towns.viewport(width, height)
    if width < 2.2 * _NARROWEST:
        spare = int(height - np.ptp(towns.pixels(whole)[:, 1]) - 2 * MARGIN[1] - GUTTER)
        main = towns.viewport(width, height - spare - GUTTER)
        found = enlargements(towns, main, width, spare) if spare >= _LOWEST else []
        below = [replace(p, top=height - spare) for p in found]
        return [Panel(main), *below] if below else [Panel(whole)]
    spare = spare_width(towns, whole)
    room = int(np.clip(spare - 40, 0.3 * width, 0.64 * width))
    tries = [(2, _CROWDED)] if room >= 2 * _NARROWEST else []
    # Beside a long, thin country the room is there anyway, and any cluster may have it.
    tries += [(1, _CROWDED), *([(1, np.inf)] if spare > width / 2 else [])]
    for count, crowded in tries if height >= 1.6 * _LOWEST else []:
        each = min((room + GUTTER) // count, width // 2)
        main = towns.viewport(width - count * each, height)
        found = enlargements(towns, main, each - GUTTER, height, count, crowded)
        if len(found) == count:
            found.sort(key=lambda panel: -panel.view.lat)
            lefts = range(main.width + GUTTER, width, each)
            beside = zip(found, lefts, strict=False)
            return [Panel(main), *(replace(p, left=x) for p, x in beside)]
    return [Panel(whole)]


def enlargements(
    towns: Towns, main: Viewport, width: int, height: int, most: int = 1, crowded: float = _CROWDED
) -> list[Panel]:
    """Views of this size on the clusters that `main` shows worst, chosen greedily."""
    if len(towns.points) <= _FEWEST:
        return []
    at = towns.pixels(main)
    found: list[Panel] = []
    cramped = (gap := _gaps(at)) < crowded
    while len(found) < most and cramped.sum() >= _FEWEST:
        inside = _best_window(at, gap, cramped, np.array([width, height]) - 2 * np.array(MARGIN))
        if inside.sum() < _FEWEST:
            break
        panel = _framing(towns, inside, main, width, height)
        if 2 ** (panel.view.zoom - main.zoom) < _LEAST_GAIN:
            break
        found.append(panel)
        cramped &= ~panel.view.holds(towns.pixels(panel.view))
    return found


def _gaps(at: Floats) -> Floats:
    """The distance from each point to its nearest neighbour."""
    points = shapely.points(at)
    tree = shapely.STRtree(points)
    return tree.query_nearest(points, return_distance=True, exclusive=True, all_matches=False)[1]


def _best_window(at: Floats, gap: Floats, cramped: Mask, size: Floats) -> Mask:
    """The crowded points in the window, at any magnification, that separates them most."""
    centres = at[cramped][:: 1 + cramped.sum() // _MOST_CENTRES]
    reach = (np.abs(at - centres[:, None]) / (size / 2)).max(axis=2)
    best, most = np.zeros(len(at), bool), -1.0
    for gain in _GAINS:
        inside = (reach <= 1 / gain) & cramped
        # The small term lets numbers decide among places that have room already.
        relief = inside @ (np.minimum(gain * gap, _ROOMY) - np.minimum(gap, _ROOMY) + 1)
        relief[inside.sum(axis=1) < _FEWEST] = -1
        if relief.max() > most:
            best, most = inside[relief.argmax()], relief.max()
    return best


def _framing(towns: Towns, inside: Mask, main: Viewport, width: int, height: int) -> Panel:
    commonest = Counter(towns.regions[inside]).most_common(2)
    region, count = commonest[0]
    if region and count >= _MOSTLY * inside.sum():
        view = towns.viewport(width, height, towns.regions == region)
        wider = towns.viewport(width, height, inside | (towns.regions == region))
        # Crowded neighbours come in too, if that takes little from the region.
        view = wider if 2 ** (wider.zoom - view.zoom) > _MOSTLY else view
        if 2 ** (view.zoom - main.zoom) >= _LEAST_GAIN:
            return Panel(view, regions=(region,))
    view = towns.viewport(width, height, inside)
    regions, counts = zip(*commonest, strict=True)
    if len(regions) == 2 and all(regions) and sum(counts) >= _MOSTLY * inside.sum():
        return Panel(view, regions=regions)
    central = np.hypot(*(towns.pixels(view) - (width / 2, height / 2)).T)
    # A site is likelier than an area to be a town that people know.
    known = np.where(inside, central + np.where(towns.is_site, 0, width + height), np.inf)
    return Panel(view, town=int(known.argmin()))
