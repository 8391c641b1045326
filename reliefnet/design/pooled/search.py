"""Pooled plans for sampled demand: propose sites, place the reserve, and try changes."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.demand.draws import Draws
from reliefnet.design.base_budget import bare_plan
from reliefnet.design.groups import Earmarks
from reliefnet.design.obstacles import full_stock
from reliefnet.design.pooled.calibration import least_factor
from reliefnet.design.pooled.changes import changes
from reliefnet.design.pooled.reserve import Reserve
from reliefnet.design.pooled.sample import Sample, Spreads
from reliefnet.design.pooled.tails import Tails
from reliefnet.design.problem import Choice, Problem
from reliefnet.design.siting import FREE_Z, ROUGH, Siting
from reliefnet.design.solver import Clock
from reliefnet.design.stocking import Stocking

# Extra standard deviations for small groups, in the programs that propose sites.
_TILTS = (0.0, 1.0, 2.0)
_MOST_CHANGES = 12
# With fewer failures or successes than this, the draws say too little to steer by.
_FEWEST_DRAWS = 10


@dataclass(frozen=True, eq=False)
class Candidate:
    """Sites with stock. Of two candidates, the one with the greater `merit` is better."""

    choice: Choice
    stock: Floats
    merit: tuple[float, ...]


class Search:
    """A local search, so its plans are good but not proven best."""

    def __init__(self, problem: Problem, sample: Sample, clock: Clock) -> None:
        self._problem, self._sample, self._clock = problem, sample, clock
        self._tails = Tails(sample)
        self._sitings = [
            Siting(problem.without_link_costs, Spreads(sample, tilt), clock, ROUGH)
            for tilt in _TILTS
        ]

    def for_budget(self, budget: float, rival: Candidate | None) -> Candidate:
        """The safest plan found. `rival` is a plan within the budget that it must not trail."""
        problem, sample = self._problem, self._sample
        ceiling = self._sitings[0].ceiling(budget)
        ceiling = FREE_Z if ceiling is None or math.isinf(ceiling) else ceiling
        few = _FEWEST_DRAWS / len(sample.weights)

        def place(choice: Choice) -> Candidate | None:
            even = Stocking(problem, Spreads(sample), choice).stretch(budget, ceiling)
            if even is None:
                return None
            chance = sample.chance(choice.links(problem), even.stock)
            if not few < chance < 1 - few:
                return Candidate(choice, even.stock, (float(chance > 0.5), even.z, -even.cost))
            reserve = Reserve(problem, sample, self._tails, choice)
            stock, _ = reserve.safest(even.stock, chance, self._clock, budget)
            if (better := sample.chance(choice.links(problem), stock)) < chance:
                stock, better = even.stock, chance
            return Candidate(choice, stock, (better, even.z, -even.cost))

        def proposals() -> Iterator[Choice]:
            yield from [rival.choice] if rival else []
            yield bare_plan(problem, self._clock).choice
            for siting in self._sitings:
                # First the z that free sites would buy, then the z that those sites do buy.
                z = siting.ceiling(budget)
                for _ in range(2):
                    if z is None or (choice := siting.search(min(z, ceiling))[0]) is None:
                        break
                    yield self._with_links(choice)
                    z = Stocking(siting.problem, siting.needs, choice).greatest_z(budget)

        best = self._best(proposals(), place)
        if best is None:
            best = Candidate(
                bare_plan(problem, self._clock).choice, np.zeros(len(problem.closed)), ()
            )
        if rival and self._chance(rival) > self._chance(best) + few:
            return rival
        return best

    def for_target(self, target: float, draws: Draws) -> Candidate:
        """The cheapest plan found that reaches the target on the design draws and on `draws`."""
        problem, sample, network = self._problem, self._sample, self._problem.network
        z = NormalDist().inv_cdf(min(target, 1 - 1 / len(sample.weights)))
        full = full_stock(problem)
        # Capacity may allow the target on the test draws and just miss it on these.
        aim = min(target, sample.chance(problem.reach, full))

        def place(choice: Choice) -> Candidate | None:
            links = choice.links(problem)
            if sample.chance(links, full * choice.is_open) < aim:
                return None
            even = Stocking(problem, Spreads(sample), choice).stretch(math.inf, z + 0.5)
            if even is None:
                return None
            reserve = Reserve(problem, sample, self._tails, choice)
            placed = reserve.cheapest(even.stock, aim, self._clock)[0]
            for stock in (placed, even.stock, np.minimum(full, links @ sample.demand.max(axis=0))):
                blocks = lambda: [(sample.weights, sample.demand)]  # noqa: E731
                if (scaled := self._scale(choice, stock, blocks, aim, 0.98)) is not None:
                    cost = choice.cost(network) + network.unit_cost @ scaled
                    return Candidate(choice, scaled, (-cost,))
            return None

        def proposals() -> Iterator[Choice]:
            earmarks = Earmarks(problem.demand.mean, problem.demand.sd)
            for level in (0.0, z / 2, z) if problem.paid.any() else (z / 4,):
                if choice := Siting(problem, earmarks, self._clock, ROUGH).search(level)[0]:
                    yield choice
            for siting in self._sitings:
                for level in (z, z + 0.4):
                    if choice := siting.search(level)[0]:
                        yield self._with_links(choice)

        best = self._best(proposals(), place) or self._best([problem.everything], place)
        everything = Candidate(problem.everything, np.minimum(full, sample.demand.sum(1).max()), ())
        for candidate in filter(None, (best, everything)):
            stock = self._scale(candidate.choice, candidate.stock, draws.weighted_blocks, target, 1)
            if stock is not None:
                return replace(candidate, stock=stock)
        raise AssertionError("the target was checked to be reachable")

    def _best(
        self, proposals: Iterable[Choice], place: Callable[[Choice], Candidate | None]
    ) -> Candidate | None:
        best: Candidate | None = None
        seen: set[bytes] = set()

        def is_new(choice: Choice) -> bool:
            key = choice.is_open.tobytes() + choice.bought[self._problem.paid].tobytes()
            return key not in seen and not seen.add(key)  # type: ignore[func-returns-value]

        for choice in filter(is_new, proposals):
            if (found := place(choice)) and (best is None or found.merit > best.merit):
                best = found
            if best and self._clock.is_up():
                return best
        tries = _MOST_CHANGES * (4 if self._problem.paid.any() else 1)
        while best is not None:
            for choice in filter(
                is_new, changes(self._problem, self._sample, best.choice, best.stock)
            ):
                if (tries := tries - 1) < 0 or self._clock.is_up():
                    return best
                if (found := place(choice)) and found.merit > best.merit:
                    best = found
                    break
            else:
                break
        return best

    def _scale(
        self,
        choice: Choice,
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

    def _with_links(self, choice: Choice) -> Choice:
        return Choice(choice.is_open, self._problem.paid & choice.is_open[:, None])
