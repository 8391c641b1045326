"""Pooled plans for sampled demand: propose sites, place the reserve, and try changes."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from statistics import NormalDist

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.demand.draws import Draws
from reliefnet.design.diagnosis.infeasibility import full_stock
from reliefnet.design.models.highs import Deadline
from reliefnet.design.pooled.calibration import least_factor
from reliefnet.design.pooled.needs import CappedSpreads, Sample, Spreads
from reliefnet.design.pooled.neighbourhood import changes
from reliefnet.design.pooled.reserve import Reserve
from reliefnet.design.pooled.tails import Tails
from reliefnet.design.problem import Problem, SiteSelection
from reliefnet.design.search.base_budget import bare_plan
from reliefnet.design.search.coverage import Earmarks
from reliefnet.design.search.sites import FREE_Z, ROUGH, SiteSearch
from reliefnet.design.search.stock import StockProgram, StockSolution

_MOST_CHANGES, _MOST_CHANGES_WITH_LINK_COSTS = 6, 48
# With fewer failures or successes than this, the draws say too little to steer by.
_FEWEST_DRAWS = 10
# Placed stock is scaled down by at most this much to meet the target exactly.
_LEAST_FACTOR = 0.98
# More standard deviations than this add nothing that the draws could show.
_AMPLE_Z = 5.0


@dataclass(frozen=True, eq=False)
class Candidate:
    """Sites with stock. Of two candidates, the one with the greater `merit` is better."""

    choice: SiteSelection
    stock: Floats
    merit: tuple[float, ...] = ()


class Search:
    """A local search, so its plans are good but not proven best."""

    def __init__(self, problem: Problem, sample: Sample, deadline: Deadline) -> None:
        self._problem, self._sample, self._deadline = problem, sample, deadline
        self._tails, self._needs = Tails(sample), Spreads(sample)
        self._siting = SiteSearch(problem.without_link_costs, self._needs, deadline, ROUGH)

    def for_budget(self, budget: float, rival: Candidate | None) -> Candidate:
        """The safest plan found. `rival` is a plan within the budget that it must not trail."""
        problem, sample, siting = self._problem, self._sample, self._siting
        ceiling = siting.ceiling(budget)
        ceiling = FREE_Z if ceiling is None or math.isinf(ceiling) else ceiling
        few = _FEWEST_DRAWS / len(sample.weights)
        bare = bare_plan(problem, self._deadline).choice

        def place(choice: SiteSelection) -> Candidate | None:
            even = StockProgram(problem, self._needs, choice).stretch(budget, ceiling)
            if even is None:
                return None
            links, stock = choice.links(problem), self._spend(even, budget)
            chance = sample.chance(links, stock)
            if few < chance < 1 - few:
                reserve = Reserve(problem, sample, self._tails, choice)
                placed = reserve.safest(stock, chance, budget, self._deadline)
                if (better := sample.chance(links, placed)) > chance:
                    stock, chance = placed, better
            return Candidate(choice, stock, (min(max(chance, few), 1 - few), even.z, -even.cost))

        def proposals() -> Iterator[SiteSelection]:
            # First at the z that free sites would buy, then at the z that those sites do buy.
            z: float | None = ceiling
            for _ in range(2):
                if z is not None and (choice := siting.search(z)[0]):
                    yield choice.with_every_link(problem)
                    z = StockProgram(siting.problem, self._needs, choice).greatest_z(
                        budget, ceiling
                    )
            yield rival.choice if rival else bare
            if ceiling < _AMPLE_Z and ceiling == siting.ceiling(math.inf):
                yield from self._sites_for(np.arange(max(ceiling, -1.0) + 1, _AMPLE_Z))

        best = self._best(proposals(), place) or place(bare)
        best = best or Candidate(bare, np.zeros(len(problem.closed)))
        return rival if rival and self._chance(rival) > self._chance(best) + few else best

    def for_target(self, target: float, draws: Draws) -> Candidate:
        """The cheapest plan found that reaches the target on the design draws and on `draws`."""
        problem, sample, network = self._problem, self._sample, self._problem.network
        n, full, aim = len(sample.weights), full_stock(problem), target
        if len(sample.losses) > 1 and not draws.exhaustive:
            # Many losses end up equally close to the target, so by luck alone some would miss it.
            aim += 3 * math.sqrt(target * (1 - target) / n)
        # Capacity may allow the target on the test draws, and just miss the aim on these.
        aim = min(aim, sample.chance(problem.reach, full))
        z = NormalDist().inv_cdf(min(max(aim, 1 / (n + 1)), n / (n + 1)))
        ample = np.minimum(full, problem.reach @ sample.demand.max(axis=0))

        def place(choice: SiteSelection) -> Candidate | None:
            if sample.chance(choice.links(problem), full * choice.is_open) < aim:
                return None
            attempts = [ample * choice.is_open]
            if even := self._stock_for(choice, z + 0.5):
                reserve = Reserve(problem, sample, self._tails, choice)
                attempts[:0] = reserve.cheapest(even.stock, aim, self._deadline), even.stock
            for stock in attempts:
                scaled = self._scale(choice, stock, sample.weighted_blocks, aim, _LEAST_FACTOR)
                if scaled is not None:
                    cost = choice.cost(network) + float(network.unit_cost @ scaled)
                    return Candidate(choice, scaled, (-cost,))
            return None

        def proposals() -> Iterator[SiteSelection]:
            yield from self._sites_for((z, z + 0.5))
            earmarks = Earmarks(problem.demand.mean, problem.demand.sd)
            for level in (0.0, z / 2, z) if problem.paid.any() else ():
                if choice := SiteSearch(problem, earmarks, self._deadline, ROUGH).search(level)[0]:
                    yield choice

        roomier = chain(self._sites_for(np.arange(z + 1.5, z + _AMPLE_Z)), [problem.everything])
        best = self._best(proposals(), place) or self._best(roomier, place)
        for candidate in filter(None, (best, Candidate(problem.everything, ample))):
            stock = self._scale(candidate.choice, candidate.stock, draws.weighted_blocks, target, 1)
            if stock is not None:
                return replace(candidate, stock=stock)
        raise AssertionError("the target was checked to be reachable")

    def _sites_for(self, levels: Iterable[float]) -> Iterator[SiteSelection]:
        """The cheapest sites for each z."""
        problem = self._problem
        for z in levels:
            needs = CappedSpreads.within(problem, self._sample, problem.reach, z)
            if choice := SiteSearch(
                problem.without_link_costs, needs, self._deadline, ROUGH
            ).search(0)[0]:
                yield choice.with_every_link(problem)

    def _stock_for(self, choice: SiteSelection, z: float) -> StockSolution | None:
        needs = CappedSpreads.within(self._problem, self._sample, choice.links(self._problem), z)
        return StockProgram(self._problem, needs, choice).least_cost(0.0)

    def _spend(self, even: StockSolution, budget: float) -> Floats:
        """Where one full group holds z down for all, raise it for the rest while money lasts."""
        stock, low, high = even.stock, even.z, _AMPLE_Z
        while even.cost < budget * (1 - 1e-6) and high - low > 0.02:
            z = (low + high) / 2
            if (found := self._stock_for(even.choice, z)) and found.cost <= budget:
                stock, low = found.stock, z
            else:
                high = z
        return stock

    def _best(
        self, proposals: Iterable[SiteSelection], place: Callable[[SiteSelection], Candidate | None]
    ) -> Candidate | None:
        """The best of the proposals, improved by one change after another."""
        problem, best, seen = self._problem, None, set()

        def improves(choice: SiteSelection) -> bool:
            nonlocal best
            key = choice.is_open.tobytes() + choice.bought[problem.paid].tobytes()
            found = None if key in seen else place(choice)
            seen.add(key)
            if found is None or (best is not None and found.merit <= best.merit):
                return False
            best = found
            return True

        for choice in proposals:
            improves(choice)
            if best and self._deadline.is_up():
                return best
        most = len(seen) + (_MOST_CHANGES_WITH_LINK_COSTS if problem.paid.any() else _MOST_CHANGES)
        while best is not None:
            for choice in changes(problem, self._sample, best.choice, best.stock):
                if len(seen) >= most or self._deadline.is_up():
                    return best
                if improves(choice):
                    break
            else:
                break
        return best

    def _scale(
        self,
        choice: SiteSelection,
        stock: Floats,
        blocks: Callable[[], Iterable[tuple[Floats, Floats]]],
        target: float,
        low: float,
    ) -> Floats | None:
        capacity, factor = self._problem.network.capacity, low
        for links in self._sample.situations(choice.links(self._problem), stock):
            if (found := least_factor(stock, capacity, links, blocks(), target, factor)) is None:
                return None
            factor = found
        return np.minimum(factor * stock, capacity)

    def _chance(self, candidate: Candidate) -> float:
        return self._sample.chance(candidate.choice.links(self._problem), candidate.stock)
