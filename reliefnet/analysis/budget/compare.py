"""Plans side by side, tested on the same draws (common random numbers)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliefnet.arrays import Mask
from reliefnet.cache.plans import plan_for
from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.design.solve import base_budget
from reliefnet.design.tolerances import SOLVER_NOISE, TIE
from reliefnet.errors import ReliefnetError
from reliefnet.messages import Infeasible, Message
from reliefnet.settings import ApproachName, Settings
from reliefnet.simulation.score import Score, simulate
from reliefnet.simulation.transport import Wait, mean_of, mean_shipments


@dataclass(frozen=True, eq=False)
class ComparedPlan:
    """A plan and its score in a comparison, which is its own unless it was `retested`."""

    plan: Plan
    score: Score
    retested: bool = False
    # The areas that the plan no longer reaches under the comparison's radius.
    unreached: tuple[str, ...] = ()
    retested_km: float | None = None
    retested_hours: float | None = None
    retested_wait: Wait | None = None

    @property
    def mean_km(self) -> float | None:
        return self.retested_km if self.retested else self.plan.mean_km

    @property
    def mean_hours(self) -> float | None:
        return self.retested_hours if self.retested else self.plan.mean_hours

    @property
    def wait(self) -> Wait:
        return self.retested_wait or self.plan.wait


def compare(plans: Mapping[str, Plan]) -> dict[str, ComparedPlan]:
    """Test every plan, unchanged, under the demand, draws, radius and sharing of the first.

    Plans made on different cases have no draws in common, so each then keeps its own score.
    """
    if not same_case(plans):
        return {name: ComparedPlan(plan, plan.score) for name, plan in plans.items()}
    conditions = next(iter(plans.values())).settings
    return {name: retest(plan, conditions) for name, plan in plans.items()}


def same_case(plans: Mapping[str, Plan]) -> bool:
    return len({plan.case for plan in plans.values()}) == 1


def same_conditions(plans: Mapping[str, Plan]) -> bool:
    return len({str(plan.settings.conditions) for plan in plans.values()}) == 1


def retest(plan: Plan, other: Settings) -> ComparedPlan:
    """The plan's sites, stock and links under the conditions that other settings describe."""
    settings = plan.settings.replace(**other.conditions)
    if settings == plan.settings:
        return ComparedPlan(plan, plan.score)
    problem = Problem.of(plan.case, settings)
    usable: Mask = problem.usable(plan.allocation) & problem.reach
    scenarios, network = problem.test_scenarios(settings), problem.network
    unreached = tuple(network.areas.names[~usable.any(axis=0) & (problem.whole_demand.high > 0)])
    flow = mean_shipments(plan.stock, usable, network.km, scenarios)
    hours = None if plan.mean_hours is None else mean_of(problem.hours, flow)
    score, wait = simulate(plan.stock, usable, scenarios), replace(plan, settings=settings).wait
    return ComparedPlan(plan, score, True, unreached, mean_of(network.km, flow), hours, wait)


def site_changes(before: Plan, after: Plan) -> pd.DataFrame:
    """Every site of either plan: name, before, after, difference, and what happens to it.

    `change` is "opens", "closes", "more", "less" or "same". Sites are matched by name.
    """
    stocks = {"before": before.facilities, "after": after.facilities}
    table = pd.DataFrame({side: t.set_index("name")["stock"] for side, t in stocks.items()})
    was_shut, is_shut = table["before"].isna(), table["after"].isna()
    table = table.fillna(0.0)
    difference, dust = table["after"] - table["before"], SOLVER_NOISE * table.sum().max()
    change = np.select(
        [was_shut, is_shut, difference > dust, difference < -dust],
        ["opens", "closes", "more", "less"],
        "same",
    )
    table = table.assign(difference=difference.where(difference.abs() > dust, 0.0), change=change)
    return table.sort_index().reset_index()


@dataclass(frozen=True, eq=False)
class Contender:
    """What one approach does with the money: a plan, or else the `obstacle` to one."""

    approach: ApproachName
    plan: Plan | None = None
    # The plan's chance if neighbours did not help each other: only its own links carry stock.
    assigned_chance: float | None = None
    obstacle: Message | None = None


def at_equal_money(case: Case, settings: Settings, budget: float) -> Iterator[Contender]:
    """Every approach with the same budget and draws, and without protection, which most lack."""
    plain = settings.replace(budget=budget, survive=0, self_sufficient=())
    for name in sorted(APPROACHES, key=lambda name: APPROACHES[name].slow):
        try:
            yield _contender(case, plain.replace(approach=name), budget)
        except ReliefnetError as error:
            yield Contender(name, obstacle=error.reason)


def _contender(case: Case, settings: Settings, budget: float) -> Contender:
    name = settings.approach
    if APPROACHES[name].rule and budget < (base := base_budget(case, settings)) * (1 - TIE):
        obstacle = Infeasible.BELOW_BASE(base=base, missing=base - budget, units=case.info)
        return Contender(name, obstacle=obstacle)
    plan = plan_for(case, settings)
    return Contender(
        name,
        plan,
        simulate(plan.stock, plan.allocation.linked & plan.problem.reach, plan.scenarios).chance,
    )
