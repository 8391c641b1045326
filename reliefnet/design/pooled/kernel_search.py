"""Heuristics that give branch and cut a first solution, by choosing scenarios to leave unmet.

In a heavy-tailed table most scenarios are either far too large or easily met. Kernel search
(Angelelli, Mansini and Speranza 2010) fixes those, solves the small problem that remains, and
starts again from its solution.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.design.models.highs import SolverResult
from reliefnet.design.pooled.chance_cuts import ChanceCuts
from reliefnet.design.search.branch_and_cut import FREE
from reliefnet.design.tolerances import SOLVER_NOISE

# Scenarios left free on each side of the plan's stock, over all losses; and the least for each.
_KERNEL, _LEAST_KERNEL = 50, 6
_NODES, _MOST_ROUNDS, _ROUGH_ROUNDS = 20, 40, 3


@dataclass
class Heuristics:
    """`chance_is_fixed` says whether a plan must keep the `cuts`' floor, or else the money."""

    cuts: ChanceCuts
    weights: Floats
    chance_is_fixed: Callable[[], bool]
    rough: bool = False

    def give_up(self, violation: Floats) -> Floats:
        """The scenarios (losses × scenarios) with the greatest violation, as far as allowed."""
        if not self.chance_is_fixed():
            return (violation > 0).astype(float)
        order = np.argsort(
            -np.where(violation > 0, violation / self.weights, violation), kind="stable"
        )
        taken = np.cumsum(self.weights[order], axis=1) <= self.cuts.risk
        np.put_along_axis(given_up := np.zeros_like(violation), order, taken, axis=1)
        return given_up

    def rounding(self, point: SolverResult) -> Floats | None:
        """Values for (Y, X, u), once the point's sites and links are whole."""
        sites = np.append(point["open"], point["link"])
        if np.abs(sites - sites.round()).max() > SOLVER_NOISE:
            return None
        return np.append(sites, self.give_up(self.cuts.violation(point)))

    def kernel_search(
        self, probe: Callable[[Floats, int], SolverResult | None], n_sites: int, start: Floats
    ) -> None:
        """Improve on giving up `start`. `probe` searches a subproblem, and gives the best so far.

        Sites and links, the first `n_sites` binaries, stay fixed for as long as that brings a gain.
        A `rough` search frees them in every other round.
        """
        best, sites_free = probe(np.append(np.full(n_sites, FREE), start), _NODES), False
        for _ in range(_ROUGH_ROUNDS if self.rough else _MOST_ROUNDS):
            if best is None:
                return
            sites = np.full(n_sites, FREE) if sites_free else np.append(best["open"], best["link"])
            found = probe(np.append(sites, self._kernel(best)), _NODES)
            if found is best and sites_free:
                return
            best, sites_free = found, not sites_free if self.rough else found is best

    def _kernel(self, point: SolverResult) -> Floats:
        """u as the point's stock has it, but free for the scenarios nearest to the edge."""
        violation = self.cuts.violation(point, relative=True)
        size = max(_KERNEL // len(violation), _LEAST_KERNEL)
        values = (violation > 0).astype(float)
        for own, row in zip(values, violation, strict=True):
            order, met = np.argsort(row, kind="stable"), int((row <= 0).sum())
            own[order[max(met - size, 0) : met + size]] = FREE
        return values
