"""Re-optimise one budget with at most 1, 2, 3… warehouses, to show what each further one adds."""

from bisect import bisect_left
from collections.abc import Generator, Sequence
from dataclasses import replace

import numpy as np

from reliefnet.analysis.budget.curves import objective
from reliefnet.analysis.budget.first_plan import ENOUGH
from reliefnet.arrays import Floats
from reliefnet.cache.plans import plan_for
from reliefnet.case.case import Case
from reliefnet.demand.model import scenario_demand
from reliefnet.design.deadline import Deadline
from reliefnet.design.plan import Plan
from reliefnet.design.planner import Planner
from reliefnet.design.problem import Problem
from reliefnet.design.search.cover import sites_for_cover
from reliefnet.errors import ImpossibleError
from reliefnet.jobs.threads import first_done, thread_pool
from reliefnet.settings import Settings
from reliefnet.simulation.transport import wait_of

# The chart goes on until it is this close to the best, and has at most so many points.
_LEVEL, _MOST_POINTS = 0.997, 20
_QUICK_SCENARIOS = 160
# A main depot holds this share of the stock when any number of sites may open.
_MAIN_DEPOT = 0.15


def gain(plan: Plan) -> float:
    """What the plan's approach aims at: the hours of waiting saved, or else its measure."""
    return plan.wait.saved if plan.problem.as_planned.late else objective(plan)


def trace_sites(case: Case, settings: Settings) -> Generator[Plan, None, None]:
    """First the plan with any number of sites, then those with 1, 2, 3… for the same money.

    A number that has no plan is left out. Closing the generator stops the work.
    """
    if settings.budget is None:
        settings = settings.replace(budget=plan_for(case, settings).budget)
    yield (best := plan_for(case, settings.replace(max_sites=None)))
    fewer = range(1, len(best.facilities))
    with thread_pool() as submit:
        step = -(-len(fewer) // _MOST_POINTS) or 1
        for job in [submit(plan_for, case, settings.replace(max_sites=n)) for n in fewer[::step]]:
            try:
                plan = first_done([job]).result()
            except ImpossibleError:
                continue
            yield plan
            if plan.settings.cover == best.settings.cover and gain(plan) >= _LEVEL * gain(best):
                return


def enough_sites(plans: Sequence[Plan]) -> Plan:
    """The plan with the fewest sites that keeps the cover, and comes within 1% of the best."""
    plans = [plan for plan in plans if plan.settings.cover] or plans
    least = ENOUGH * max(map(gain, plans))
    return min((plan for plan in plans if gain(plan) >= least), key=lambda p: len(p.facilities))


def fewest_sites(case: Case, settings: Settings) -> int:
    """A quick estimate of how many sites are enough, for `soonest` with a budget.

    It bisects on rough plans for an evenly spaced sample of the scenarios. With a cover, there is
    room for its sites and for the main depots, so that islands do not use up the number.
    """
    problem = whole = Problem.of(case, settings.replace(max_sites=None))
    table = test = problem.test_scenarios(settings)
    if table.exhaustive and len(table) > _QUICK_SCENARIOS:
        order = np.lexsort((table.totals, table.demand.argmax(axis=1)))
        test = table.take(order[np.linspace(0, len(table) - 1, _QUICK_SCENARIOS).astype(int)])
        problem = replace(whole, demand=scenario_demand(test))

    def attempt(most: float) -> tuple[float, Floats]:
        planner = Planner.of(replace(problem, max_sites=most), settings, Deadline(np.inf), True)
        try:
            found = planner.for_budget(settings.budget or 0.0).allocation
        except ImpossibleError:
            return -1.0, np.zeros(len(whole.closed))
        wait = wait_of(found.stock, whole.late_usable(found), whole.hours, whole.horizon, test)
        return wait.saved, found.stock

    best, stock = attempt(np.inf)
    most, main = np.count_nonzero(stock), whole.must_open | (stock > _MAIN_DEPOT * stock.sum())
    least = sites_for_cover(replace(whole, must_open=main)) if settings.cover else 1
    if least >= most or attempt(least)[0] >= ENOUGH * best:  # as it often is
        return least
    more = range(least + 1, most)
    return more.start + bisect_left(more, True, key=lambda n: attempt(n)[0] >= ENOUGH * best)
