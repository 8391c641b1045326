"""The base budget (BB): the least cost of the need that an approach starts from."""

from dataclasses import replace

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.caching import remember
from reliefnet.design.approaches import SafetyRule
from reliefnet.design.groups import Earmarks
from reliefnet.design.obstacles import capacity_shortfall
from reliefnet.design.problem import Problem
from reliefnet.design.siting import Siting
from reliefnet.design.solver import Clock
from reliefnet.design.stocking import Stocked


def base_plan(problem: Problem, rule: SafetyRule | None, clock: Clock) -> Stocked:
    """The cheapest sites for the rule's starting need, or for mean demand if there is no rule."""
    if rule is None:
        return least_cost(problem, problem.demand.mean, clock)
    need = Earmarks(rule.base(problem.demand), rule.slope(problem.demand)).at(rule.base_z)
    return replace(least_cost(problem, need, clock), z=rule.base_z)


def bare_plan(problem: Problem, clock: Clock) -> Stocked:
    """The cheapest sites that reach every area, with no stock."""
    return least_cost(problem, np.zeros_like(problem.demand.mean), clock)


def least_cost(problem: Problem, need: Floats, clock: Clock) -> Stocked:
    """The cheapest sites that can hold `need` for each area."""
    found, cut_short = _search(problem, Earmarks.fixed(need), clock)
    if cut_short:
        clock.interrupt()
    return found


@remember(
    32,
    key=lambda problem, needs, clock: (problem.site_fingerprint, needs.base.tobytes(), clock.limit),
)
def _search(problem: Problem, needs: Earmarks, clock: Clock) -> tuple[Stocked, bool]:
    own = clock.share(0.4)
    found = Siting(problem, needs, own).cheapest(0.0)
    if found is None:
        raise capacity_shortfall(problem, needs.base)
    return found, own.cut_short
