"""Local search for the plan with the highest chance of no shortage, on sampled demand.

1. Sites are proposed by the cheapest cover of mean(S) + z × sd(S) for every group (`needs`).
2. `reserve` places the stock of each proposal, and scales it to a target.
3. First-improvement local search tries the moves of `neighbourhood`.
"""

import logging
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from statistics import NormalDist

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.cache.memory import memoize
from reliefnet.design.deadline import Deadline
from reliefnet.design.diagnosis.infeasibility import out_of_sites
from reliefnet.design.pooled.needs import CappedSpreads, Spreads
from reliefnet.design.pooled.neighbourhood import neighbours
from reliefnet.design.pooled.reserve import Reserve, least_factor
from reliefnet.design.pooled.tails import Tails
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.base_budget import bare_plan
from reliefnet.design.search.coverage import Earmarks
from reliefnet.design.search.sites import FREE_Z, ROUGH, SiteSearch
from reliefnet.design.search.stock import StockProgram, StockSolution
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.score import share_of

log = logging.getLogger(__name__)
_MOST_CHANGES, _MOST_CHANGES_WITH_LINK_COSTS = 6, 48
# With fewer failures or successes than this, the draws say too little to steer by.
_FEWEST_DRAWS = 10
# Placed stock mostly meets its target within this factor. If not, scaling starts from next to none.
_NEAR, _FAR = 0.98, 1e-3
# More standard deviations than this add nothing that the draws could show.
_AMPLE_Z = 5.0
# Nor does a finer z than this.
_Z_STEP = 0.02


@dataclass(frozen=True, eq=False)
class Candidate:
    """Sites with stock. Of two candidates, the one with the greater `rank` is better."""

    selection: SiteSelection
    stock: Floats
    rank: tuple[float, ...] = ()


class LocalSearch:
    """Its plans are good but not proven best."""

    def __init__(self, problem: Problem, losses: list[Scenarios], deadline: Deadline) -> None:
        self._problem, self._losses, self._deadline = problem, losses, deadline
        self._tails, self._needs = Tails(losses[0]), Spreads(losses)
        self._search = SiteSearch(problem.without_link_costs, self._needs, deadline, ROUGH)

    def for_budget(self, budget: float, fallback: Candidate | None) -> Candidate:
        """The safest plan found. `fallback` is a plan within the budget that it must not trail."""
        problem, sample, search = self._problem, self._losses[0], self._search
        ceiling = search.ceiling(budget)
        ceiling = FREE_Z if ceiling is None or math.isinf(ceiling) else ceiling
        resolution = _FEWEST_DRAWS / len(sample)
        bare = bare_plan(problem, self._deadline).selection

        def clip_chance(chance: float) -> float:
            return min(max(chance, resolution), 1 - resolution)

        def place(sites: SiteSelection, best: Candidate | None = None) -> Candidate | None:
            incumbent, upper_bound = (
                best.rank if best else (),
                clip_chance(self._chance_in_all(sites, budget)),
            )
            if (upper_bound,) < incumbent[:1]:
                return None
            equal_z = StockProgram(problem, self._needs, sites).max_z_for_budget(budget, ceiling)
            if equal_z is None:
                return None
            capacity_binds = equal_z.cost < budget * (1 - SOLVER_NOISE)
            if incumbent and upper_bound > resolution and capacity_binds:
                upper_bound = min(
                    upper_bound,
                    clip_chance(self._chance(sites, problem.full_stock * sites.is_open)),
                )
            if (upper_bound, equal_z.z, -equal_z.cost) <= incumbent:
                return None
            chance = self._chance(sites, stock := self._spend(equal_z, budget))
            if resolution < chance < 1 - resolution:
                reserve = Reserve(problem, self._losses, self._tails, sites)
                placed = reserve.safest(stock, chance, budget, self._deadline)
                if (better := self._chance(sites, placed)) > chance:
                    stock, chance = placed, better
            return Candidate(sites, stock, (clip_chance(chance), equal_z.z, -equal_z.cost))

        def proposals() -> Iterator[SiteSelection]:
            # First at the z that free sites would buy, then at the z that those sites do buy.
            z: float | None = ceiling
            for _ in range(2):
                if z is not None and (sites := search.search(z)[0]):
                    yield sites.with_every_link(problem)
                    z = StockProgram(search.problem, self._needs, sites).greatest_z(budget, ceiling)
            yield fallback.selection if fallback else bare
            if ceiling < _AMPLE_Z and ceiling == search.ceiling(math.inf):
                yield from self._sites_for(np.arange(max(ceiling, -1.0) + 1, _AMPLE_Z))

        best = self._best(proposals(), place) or place(bare)
        best = best or Candidate(bare, np.zeros(len(problem.closed)))
        chance = self._chance(best.selection, best.stock) + resolution
        return (
            fallback
            if fallback and self._chance(fallback.selection, fallback.stock) > chance
            else best
        )

    def for_target(self, target: float, test: Scenarios) -> Candidate:
        """The cheapest plan found that reaches the target on the design draws and on `test`."""
        problem, sample, network = self._problem, self._losses[0], self._problem.network
        n, full, aim = len(sample), problem.full_stock, target
        if len(self._losses) > 1 and not test.exhaustive:
            # Many losses end up equally close to the target, so by luck alone some would miss it.
            aim += 3 * math.sqrt(target * (1 - target) / n)
        # Capacity may allow the target on the test draws, and just miss the aim on these.
        aim = min(aim, self._chance(problem.everything, full))
        z = NormalDist().inv_cdf(min(max(aim, 1 / (n + 1)), n / (n + 1)))
        ample = problem.useful_stock(sample.demand.max(axis=0))

        def place(sites: SiteSelection, best: Candidate | None) -> Candidate | None:
            if self._chance(sites, full * sites.is_open) < aim:
                return None
            attempts = [ample * sites.is_open]
            if equal_z := self._stock_for(sites, z + 0.5):
                reserve = Reserve(problem, self._losses, self._tails, sites)
                attempts[:0] = reserve.cheapest(equal_z.stock, aim, self._deadline), equal_z.stock
            for stock in attempts:
                overshoots = self._chance(sites, _NEAR * stock) >= aim
                scaled = self._scale(sites, stock, sample, aim, _FAR if overshoots else _NEAR)
                if scaled is not None:
                    return Candidate(sites, scaled, (-sites.cost(network, scaled),))
            return None

        def proposals() -> Iterator[SiteSelection]:
            yield from self._sites_for((z, z + 0.5))
            earmarks = Earmarks(problem.demand.mean, problem.demand.sd)
            for level in (0.0, z / 2, z) if problem.paid.any() else ():
                if sites := SiteSearch(problem, earmarks, self._deadline, ROUGH).search(level)[0]:
                    yield sites

        roomier = chain(self._sites_for(np.arange(z + 1.5, z + _AMPLE_Z)), [problem.everything])
        best = self._best(proposals(), place) or self._best(roomier, place)
        for candidate in filter(None, (best, Candidate(problem.everything, ample))):
            stock = self._scale(candidate.selection, candidate.stock, test, target, 1)
            if stock is not None and candidate.selection.is_open.sum() <= problem.max_sites:
                return replace(candidate, stock=stock)
        raise out_of_sites(problem)  # all sites together were checked to reach the target

    def _sites_for(self, levels: Iterable[float]) -> Iterator[SiteSelection]:
        """The cheapest sites for each z."""
        problem = self._problem
        for z in levels:
            needs = CappedSpreads.within(problem, self._needs, problem.reach, z)
            search = SiteSearch(problem.without_link_costs, needs, self._deadline, ROUGH)
            if sites := search.search(0)[0]:
                yield sites.with_every_link(problem)

    def _stock_for(self, sites: SiteSelection, z: float) -> StockSolution | None:
        return _stock_for(self._problem, self._needs, sites, z)

    def _spend(self, equal_z: StockSolution, budget: float) -> Floats:
        """Where one full group holds z down for all, raise it for the rest while money lasts."""
        stock, low, high = equal_z.stock, equal_z.z, _AMPLE_Z
        while equal_z.cost < budget * (1 - SOLVER_NOISE) and high - low > _Z_STEP:
            z = (low + high) / 2
            if (found := self._stock_for(equal_z.selection, z)) and found.cost <= budget:
                stock, low = found.stock, z
            else:
                high = z
        return stock

    def _best(
        self,
        proposals: Iterable[SiteSelection],
        place: Callable[[SiteSelection, Candidate | None], Candidate | None],
    ) -> Candidate | None:
        """The best of the proposals, improved by one change after another.

        `place` is told the best so far, and need not finish what cannot beat it.
        """
        problem, best, seen = self._problem, None, set()

        def improves(sites: SiteSelection) -> bool:
            nonlocal best
            key = sites.binaries(problem).tobytes()
            skip = key in seen or sites.is_open.sum() > problem.max_sites
            found = None if skip else place(sites, best)
            seen.add(key)
            if found is None or (best is not None and found.rank <= best.rank):
                return False
            best = found
            log.info("local search: %d sites, rank %s", sites.is_open.sum(), found.rank)
            return True

        for sites in proposals:
            improves(sites)
            if best and self._deadline.is_up():
                return best
        most = len(seen) + (_MOST_CHANGES_WITH_LINK_COSTS if problem.paid.any() else _MOST_CHANGES)
        while best is not None:
            for sites in neighbours(problem, self._needs, best.selection, best.stock):
                if len(seen) >= most or self._deadline.is_up():
                    return best
                if improves(sites):
                    break
            else:
                break
        return best

    def _scale(
        self, sites: SiteSelection, stock: Floats, on: Scenarios, target: float, factor: float
    ) -> Floats | None:
        """`stock` times the least factor, from `factor` up, that is enough after any loss."""
        capacity = self._problem.network.capacity
        for links in self._needs.situations(sites.links(self._problem), stock):
            if (found := least_factor(stock, capacity, links, on, target, factor)) is None:
                return None
            factor = found
        return np.minimum(factor * stock, capacity)

    def _chance(self, sites: SiteSelection, stock: Floats) -> float:
        return self._needs.chance(stock, sites.links(self._problem))

    def _chance_in_all(self, sites: SiteSelection, budget: float) -> float:
        """A bound on the chance: that the most stock these sites can buy covers the total need."""
        network, sample = self._problem.network, self._losses[0]
        price = network.unit_cost[sites.is_open].min(initial=math.inf)
        money = budget * (1 + SOLVER_NOISE) - sites.cost(network)
        return share_of(sample.totals <= (money / price if price else math.inf), sample.weights)


# Where capacity binds, the searches for neighbouring budgets try the same sites at the same z.
@memoize(
    2**22,
    size_of=lambda found: 1_000 + (found.selection.bought.size if found else 0),
    key=lambda problem, needs, sites, z: (
        problem.site_fingerprint,
        needs.fingerprint,
        sites.binaries(problem).tobytes(),
        z,
    ),
)
def _stock_for(
    problem: Problem, needs: Spreads, sites: SiteSelection, z: float
) -> StockSolution | None:
    capped = CappedSpreads.within(problem, needs, sites.links(problem), z)
    return StockProgram(problem, capped, sites).least_cost(0.0)
