"""Cache the bounds that finished searches proved, so that a similar budget can skip its MIP.

A proof says that to deliver a need, less some shortage, all sites but one selection cost more than
a bound. Take any plan for a need that is nowhere smaller and a shortage that is no greater. Holding
back its extra deliveries gives a plan for the first need, and saves at least the lowest unit cost
on each. So the bound, raised by that much, holds for the greater need too.
"""

from collections import deque
from dataclasses import dataclass

from reliefnet.arrays import Floats
from reliefnet.cache.memory import memoize
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.tolerances import TIE

_MOST_PROOFS, _MOST_NETWORKS, _MOST_BYTES = 64, 32, 2**20


@dataclass(frozen=True, eq=False)
class _Proof:
    need: Floats
    shortage: float
    selection: SiteSelection
    bound: float


class Proofs:
    """The latest proofs about one network, for any approach and any thread."""

    def __init__(self, problem: Problem) -> None:
        size = problem.reach.size + problem.demand.mean.nbytes
        self._proofs = deque[_Proof](maxlen=min(_MOST_PROOFS, 1 + _MOST_BYTES // size))
        self._price = float(problem.network.unit_cost.min())

    def add(self, need: Floats, shortage: float, selection: SiteSelection, bound: float) -> None:
        self._proofs.append(_Proof(need, shortage, selection, bound))

    def rule_out(self, need: Floats, shortage: float, unlike: SiteSelection, cost: float) -> bool:
        """Whether all sites other than `unlike` are known to need more than `cost`."""

        def bound(proof: _Proof) -> float:
            extra = (need - proof.need).sum() + proof.shortage - shortage
            return proof.bound + self._price * extra

        # Both `cost` and the bound include the margin of a tie, which does not grow with the need.
        return any(
            shortage <= proof.shortage
            and bound(proof) >= cost * (1 - TIE / 2)
            and (need >= proof.need).all()
            and _same(proof.selection, unlike)
            for proof in self._proofs.copy()
        )

    def selections_near(self, budget: float) -> list[SiteSelection]:
        """The best sites for the nearest sums of money below and above."""
        proofs = sorted(self._proofs.copy(), key=lambda proof: proof.bound)
        below = sum(proof.bound <= budget * (1 + 2 * TIE) for proof in proofs)
        near = [proof.selection for proof in proofs[max(below - 1, 0) : below + 1]]
        return near[:1] if near and _same(near[0], near[-1]) else near


@memoize(_MOST_NETWORKS, key=lambda problem: problem.site_fingerprint)
def proofs_of(problem: Problem) -> Proofs:
    return Proofs(problem)


def _same(one: SiteSelection, other: SiteSelection) -> bool:
    return bool((one.is_open == other.is_open).all() and (one.bought == other.bought).all())
