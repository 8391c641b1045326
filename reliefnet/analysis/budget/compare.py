"""Compare stock plans fairly, by simulating all of them on the same random demands."""

from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliefnet.cache.plans import plan_for
from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.design.solve import base_budget
from reliefnet.design.tolerances import SOLVER_NOISE, TIE
from reliefnet.errors import ReliefnetError
from reliefnet.jobs.threads import first_done, thread_pool
from reliefnet.messages import Infeasible, Message
from reliefnet.settings import ApproachName, Settings
from reliefnet.simulation.score import Score, simulate


@dataclass(frozen=True, eq=False)
class ComparedPlan:
    """A plan as it was designed, and as it is `tested` under a comparison's conditions."""

    plan: Plan
    tested: Plan

    @property
    def retested(self) -> bool:
        return self.tested is not self.plan

    @property
    def score(self) -> Score:
        return self.tested.score

    @property
    def unreached(self) -> tuple[str, ...]:
        """The areas that a retested plan does not reach under the comparison's radius."""
        problem = self.tested.problem
        missed = ~self.tested.usable.any(axis=0) & (problem.whole_demand.high > 0)
        return tuple(problem.network.areas.names[missed & self.retested])


def compare(plans: Mapping[str, Plan]) -> dict[str, ComparedPlan]:
    """Test every plan, unchanged, under the demand, draws, radius and sharing of the first.

    Plans made on different cases have no draws in common, so each then keeps its own score.
    """
    if not same_case(plans):
        return {name: ComparedPlan(plan, plan) for name, plan in plans.items()}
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
        return ComparedPlan(plan, plan)
    problem = Problem.of(plan.case, settings)
    score = problem.score(plan.allocation, problem.test_scenarios(settings))
    return ComparedPlan(plan, replace(plan, settings=settings, score=score))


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


def at_equal_money(
    case: Case, settings: Settings, budget: float
) -> Generator[Contender, None, None]:
    """Every approach with the same budget and draws, and without protection, which most lack.

    They come as they are solved, and on a history again once they are cross-validated.
    """
    plain = settings.replace(budget=budget, survive=0, self_sufficient=())
    # On a forecast the pooled plan often wins, so it starts at once, beside the quick ones.
    last = "late" if case.scenarios is None else "slow"
    turn = {name: (getattr(one, last), not one.slow) for name, one in APPROACHES.items()}
    with thread_pool() as submit:
        names = sorted(turn, key=turn.__getitem__)
        pending = list[Future[Contender]](
            submit(_contender, case, plain.replace(approach=name), budget) for name in names
        )
        while pending:
            pending.remove(done := first_done(pending))
            plan = (contender := done.result()).plan
            if plan and plan.score.exhaustive and not plan.reviewed:
                pending.append(submit(_validated, contender, plan))
            yield contender


def can_advise(case: Case, contenders: Sequence[Contender]) -> bool:
    """Whether all have come but those that are slow, or trade a forecast's chance for speed."""
    come = {contender.approach for contender in contenders}
    rest = (approach for name, approach in APPROACHES.items() if name not in come)
    return all(one.slow or (one.late and case.scenarios is None) for one in rest)


def _contender(case: Case, settings: Settings, budget: float) -> Contender:
    name = settings.approach
    try:
        if APPROACHES[name].rule and budget < (base := base_budget(case, settings)) * (1 - TIE):
            obstacle = Infeasible.BELOW_BASE(base=base, missing=base - budget, units=case.info)
            return Contender(name, obstacle=obstacle)
        plan = plan_for(case, settings)
    except ReliefnetError as error:
        return Contender(name, obstacle=error.reason)
    assigned = plan.allocation.linked & plan.problem.reach
    return Contender(name, plan, simulate(plan.stock, assigned, plan.scenarios).chance)


def _validated(contender: Contender, plan: Plan) -> Contender:
    _ = plan.review
    return contender
