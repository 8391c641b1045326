"""Proposition 1 as constraints: the sites that reach a group of areas must hold what it needs.

There are far too many groups to list. Minimum cuts find the few that a solution neglects.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from reliefnet.arrays import Floats, Mask, overlap
from reliefnet.simulation.flow import Supply

_MOST_EXAMINED = 400
_MOST_NEW_GROUPS = 40


class Needs:
    """What each group of areas needs, as base + slope × z."""

    def line(self, groups: Mask, sites: Mask) -> tuple[Floats, Floats]:
        """The base and the slope of each group, given the sites that reach it."""
        raise NotImplementedError

    def probes(self, z: float) -> Floats:
        """Demands (rows) whose shortages point to the neglected groups."""
        raise NotImplementedError

    def most(self, z: float) -> Floats:
        """For each area, an amount that is surely enough."""
        return self.probes(z).max(axis=0)

    def situations(self, links: Mask, stock: Floats) -> Iterable[Mask]:
        """The sets of links over which the needs must be met."""
        return [links]


@dataclass(frozen=True, eq=False)
class Earmarks(Needs):
    """P2: every area needs its own base + slope × z, and a group needs the sum."""

    base: Floats
    slope: Floats

    @staticmethod
    def fixed(need: Floats) -> "Earmarks":
        return Earmarks(need, np.zeros_like(need))

    def at(self, z: float) -> Floats:
        """Each area's need. One below 0 asks for nothing, and offsets nobody else's."""
        return np.maximum(self.base + self.slope * z, 0.0)

    def line(self, groups: Mask, sites: Mask) -> tuple[Floats, Floats]:
        return groups @ self.base, groups @ self.slope

    def probes(self, z: float) -> Floats:
        # A fraction of the need exposes the small groups that are worst off within a large one.
        return self.at(z) * np.array([1.0, 0.9, 0.6, 0.3, 0.01])[:, None]


class CoverageCuts:
    """The constraints found so far: `sites[g] @ stock >= base[g] + slope[g] × z`."""

    def __init__(self, links: Mask, needs: Needs) -> None:
        self.links, self.needs = links, needs
        self.sites = np.zeros((0, links.shape[0]), bool)
        self.base, self.slope = np.zeros(0), np.zeros(0)
        self._known: set[bytes] = set()

    def __len__(self) -> int:
        return len(self.base)

    def levels(self, z: float) -> Floats:
        return self.base + self.slope * z

    def seed(self, areas: Iterable[int], z: float) -> None:
        """Start with the groups around some single areas, and the group of all."""
        groups = np.vstack(
            [np.eye(self.links.shape[1], dtype=bool)[list(areas)], self.links.any(0)]
        )
        self._add(groups, self.links, self.needs.most(z) > 0, z, None)

    def tighten(self, stock: Floats, z: float) -> bool:
        """Add groups for which `stock` falls short, and say whether there were any."""
        before, probes = len(self), self.needs.probes(z)
        in_need = probes.max(axis=0) > 0
        for links in self.needs.situations(self.links, stock):
            short = Supply(links, stock).short_groups(probes)[0][:_MOST_EXAMINED]
            if len(short):
                self._add(short, links, in_need, z, stock)
        return len(self) > before

    def _add(
        self, groups: Mask, links: Mask, in_need: Mask, z: float, stock: Floats | None
    ) -> None:
        sites, areas = closure(groups, links)
        areas &= in_need
        base, slope = self.needs.line(areas, sites)
        order = np.arange(len(base))
        if stock is not None:
            levels = base + slope * z
            deficit = levels - sites @ stock
            order = np.argsort(-deficit, kind="stable")[: (deficit > 1e-10 * levels).sum()]
        new: list[int] = []
        for g in order:
            key = sites[g].tobytes() + areas[g].tobytes()
            if key not in self._known and (stock is None or len(new) < _MOST_NEW_GROUPS):
                self._known.add(key)
                new.append(int(g))
        self.sites = np.vstack([self.sites, sites[new]])
        self.base, self.slope = np.append(self.base, base[new]), np.append(self.slope, slope[new])


def closure(groups: Mask, links: Mask) -> tuple[Mask, Mask]:
    """Each group's sites, and the group widened to every area that only those sites reach."""
    sites = overlap(groups, links.T)
    return sites, ~overlap(~sites, links)
