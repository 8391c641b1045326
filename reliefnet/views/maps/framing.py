"""Choose which places a map's initial view must include, from the input data alone."""

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.cache.memory import memoize
from reliefnet.case.case import Case
from reliefnet.case.network import great_circle_km
from reliefnet.views.maps.viewport import middle_longitude, unwrapped

# The least needy areas, up to this share of all modelled need, may lie outside the view.
_SLIGHT = 0.005
# So may areas with this share of the need, beyond a gap of this share of the others' extent.
_OUTLYING, _FAR = 0.03, 0.6
# So few areas can be told apart at any scale.
_FEW_AREAS = 10
# A site with this share of the stock is in view, however far.
_WEIGHTY = 0.05


def slight_need(case: Case) -> Mask:
    """The areas that disasters hardly touch, such as a large country's far interior."""
    slight = np.zeros(len(case.network.areas), bool)
    if case.info.modelled and (table := case.network.scenarios):
        order = np.argsort(table.mean, kind="stable")
        slight[order] = table.mean[order].cumsum() < _SLIGHT * table.mean.sum()
    return slight


def weighty(amounts: Floats) -> Mask:
    return amounts > _WEIGHTY * amounts.sum()


@memoize(16, key=lambda case: case.fingerprint)
def main_places(case: Case) -> tuple[Mask, Mask]:
    """The sites and the areas in view. A site is left out with its nearest area, if that is far."""
    network, slight = case.network, slight_need(case)
    areas, far = network.areas, np.zeros(len(slight), bool)
    need = np.nan_to_num(network.scenarios.mean if network.scenarios else network.demand)
    kept = ~slight & np.isfinite(areas.lat + areas.lon)
    if kept.sum() > _FEW_AREAS and need[kept].any():
        at = np.column_stack([unwrapped(areas.lon, middle_longitude(areas.lon[kept])), areas.lat])
        # Each side twice, since one island may lie far beyond another.
        for outwards in 2 * (*at.T, *-at.T):
            some = kept & ~far
            far |= outwards > _edge(outwards[some], at[some], need[some] / need.sum())
    nearest = np.nan_to_num(great_circle_km(network.sites, areas), nan=np.inf).argmin(axis=1)
    return ~far[nearest], ~(slight | far)


def _edge(outwards: Floats, at: Floats, share: Floats) -> float:
    """Where to cut off one side: in the widest gap with little need beyond it, if that is wide."""
    order = np.argsort(-outwards, kind="stable")
    gaps = -np.diff(outwards[order]) * (share[order].cumsum()[:-1] <= _OUTLYING)
    if not gaps.any():
        return np.inf
    rest = order[gaps.argmax() + 1 :]
    is_far = gaps.max() > _FAR * np.ptp(at[rest], axis=0).max() > 0
    return outwards[rest[0]] + gaps.max() / 2 if is_far else np.inf
