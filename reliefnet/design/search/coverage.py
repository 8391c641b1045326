"""Constraint generation that makes every set of areas have enough stock within its reach.

This is Hall's condition, the paper's Proposition 1.

Needs can be met if and only if every set S of areas, a "group", satisfies

    Σ_{i in Γ(S)} I_i >= need(S, z) = base(S) + slope(S) z

where Γ(S) holds the sites that reach S. There are 2^areas groups. By the max-flow min-cut theorem,
one maximum flow finds those that a solution violates, and a few dozen usually suffice.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from reliefnet.arrays import Floats, Mask, overlap
from reliefnet.design.models.highs import SolverResult
from reliefnet.design.tolerances import VIOLATION
from reliefnet.simulation.flow import Supply

# A linear program gets this many rounds of new cuts.
MOST_ROUNDS = 12
_MOST_EXAMINED = 400
_MOST_NEW_GROUPS = 40


class Needs:
    """The right-hand side need(S, z) of every group."""

    def line(self, groups: Mask, sites: Mask) -> tuple[Floats, Floats]:
        """base(S) and slope(S) of each group (groups × areas), given its Γ(S) in `sites`."""
        raise NotImplementedError

    def probes(self, z: float) -> Floats:
        """Demands (rows) whose minimum cuts point to violated groups."""
        raise NotImplementedError

    def most(self, z: float) -> Floats:
        """For each area, an amount that is surely enough."""
        return self.probes(z).max(axis=0)

    def situations(self, links: Mask, stock: Floats) -> list[Mask]:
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
    """The pool of cuts found so far: `sites[g] @ stock >= base[g] + slope[g] × z`.

    With `by_flows`, the model has P2's own flow variables, and needs no more cuts.
    """

    def __init__(self, links: Mask, needs: Needs, by_flows: bool = False) -> None:
        self.links, self.needs, self.by_flows = links, needs, by_flows
        self.sites = np.zeros((0, links.shape[0]), bool)
        self.base, self.slope = np.zeros(0), np.zeros(0)
        self._known: set[bytes] = set()

    def __len__(self) -> int:
        return len(self.base)

    def levels(self, z: float) -> Floats:
        return self.base + self.slope * z

    def seed(self, areas: Iterable[int], z: float) -> None:
        """Start with the groups around some single areas, and the group of all."""
        singles = np.eye(self.links.shape[1], dtype=bool)[list(areas)]
        self._add(np.vstack([singles, self.links.any(0)]), self.links, self.needs.most(z) > 0, z)

    def generate(
        self, solve: Callable[[], SolverResult], z: float | None, rounds: int = 0
    ) -> SolverResult | None:
        """Call `solve` and add the cuts that its solution violates, until there are none.

        `z` is None if it is a variable. In a sparse network, cuts keep turning up for more than
        `rounds`. For P2 this then sets `by_flows` and returns None: the caller must rebuild its
        model. Needs from a sample only give a starting point or a bound, so the last result stands.
        """
        for _ in range(rounds or MOST_ROUNDS):
            if not (result := solve()) or self.by_flows:
                return result
            if not self.add_violated_cuts(result["stock"], result["z"][0] if z is None else z):
                return result
        self.by_flows = isinstance(self.needs, Earmarks)
        return None if self.by_flows else result

    def add_violated_cuts(self, stock: Floats, z: float) -> bool:
        """Separation: add the groups that `stock` leaves short. Returns whether there were any."""
        before, probes = len(self), self.needs.probes(z)
        in_need = probes.max(axis=0) > 0
        for links in self.needs.situations(self.links, stock):
            short = Supply(links, stock).short_groups(probes)[0][:_MOST_EXAMINED]
            if len(short):
                self._add(short, links, in_need, z, stock)
        return len(self) > before

    def _add(
        self, groups: Mask, links: Mask, in_need: Mask, z: float, stock: Floats | None = None
    ) -> None:
        """Add new groups. Given `stock`, only the most violated ones."""
        sites, areas = closure(groups, links)
        areas &= in_need
        base, slope = self.needs.line(areas, sites)
        order = np.arange(len(base))
        if stock is not None:
            levels = base + slope * z
            deficit = levels - sites @ stock
            order = np.argsort(-deficit, kind="stable")[: (deficit > VIOLATION * levels).sum()]
        new: list[int] = []
        for g in order:
            key = sites[g].tobytes() + areas[g].tobytes()
            if key not in self._known and (stock is None or len(new) < _MOST_NEW_GROUPS):
                self._known.add(key)
                new.append(int(g))
        self.sites = np.vstack([self.sites, sites[new]])
        self.base, self.slope = np.append(self.base, base[new]), np.append(self.slope, slope[new])


def closure(groups: Mask, links: Mask) -> tuple[Mask, Mask]:
    """Γ(S) of each group, and the group widened to every area that only those sites reach."""
    sites = overlap(groups, links.T)
    return sites, ~overlap(~sites, links)
