"""The optimiser that minimises the mean wait for help, and then cost.

Someone whom the stock reaches waits for the trip, and everyone else until the horizon: a linear
deprivation cost (Holguín-Veras et al. 2013). So this is `Serving`, with the horizon for its reach,
and with a delivery after t hours worth 1 − t ÷ the horizon.
"""

import math
from dataclasses import replace

from reliefnet.design.diagnosis.infeasibility import out_of_sites
from reliefnet.design.problem import PlannerResult
from reliefnet.design.search.cover import cheapest_cover
from reliefnet.design.served.planner import Serving
from reliefnet.design.tolerances import SMALL_CHANGE, SOLVER_NOISE
from reliefnet.errors import ImpossibleError
from reliefnet.messages import Unreachable
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.transport import waits_after

_FIRST_STEP = 0.01


class Soonest(Serving):
    """With protection, the wait is that after the worst loss."""

    # Each draw takes a minimum-cost flow over every route, and the mean wait settles sooner still.
    draws = 128

    def __post_init__(self) -> None:
        self.problem = self.problem.by_horizon
        super().__post_init__()

    def for_target(self, target: float, test: Scenarios) -> PlannerResult:
        """The least budget whose plan meets `target` of the need by the horizon.

        No plan does so for less than the one that ignores time up to the horizon. From there, an
        exponential search brackets the budget, and bisection narrows it down.
        """
        problem, tests = self.problem, [loss.like(test) for loss in self._losses]
        hours = self.settings.replace(radius_hours=math.nextafter(problem.horizon, 0))
        untimed = replace(problem, late=False, settings=hours.replace(cover=None))
        floor = Serving(untimed, hours.replace(cover=None), self.deadline.share(0.3), True)
        cheapest = floor.for_target(target, test)
        low = high = max(cheapest.allocation.cost(problem.network), self._cover_cost())
        ample = problem.everything.cost(problem.network, problem.ample_stock(test)) + high

        def attempt(budget: float) -> tuple[float, PlannerResult]:
            found = self.for_budget(budget)
            links = problem.usable(found.allocation)
            waits = waits_after(
                found.allocation.stock, links, problem.hours, problem.horizon, tests
            )
            return min(wait.share_by(problem.horizon) for wait, _ in waits), found

        step = _FIRST_STEP
        while (best := attempt(high))[0] < target:
            if high >= ample and problem.max_sites < math.inf:
                raise out_of_sites(problem)
            if high >= ample:
                reason = Unreachable.SHARE(target=target, best=best[0], loss=tests[0].loss)
                raise ImpossibleError(reason)
            low, high, step = high, min(high * (1 + step) or ample, ample), 4 * step
        while high - low > SMALL_CHANGE * high and not self.deadline.is_up():
            if (tried := attempt(middle := (low + high) / 2))[0] >= target:
                high, best = middle, tried
            else:
                low = middle
        cost = best[1].allocation.cost(problem.network)
        least = cheapest.allocation.cost(problem.network) * (1 - (cheapest.gap or 0.0))
        least = max(least, self._cover_cost())
        gap = max(1 - least / cost, 0.0) if cost else 0.0
        exact = cheapest.bound is not None
        proven = exact and gap <= SOLVER_NOISE
        return PlannerResult(
            best[1].allocation, 0.0 if proven else gap, proven, bound=least if exact else None
        )

    def _cover_cost(self) -> float:
        if not self.settings.cover:
            return 0.0
        sites, stock = cheapest_cover(self.problem)
        return sites.cost(self.problem.network, stock)
