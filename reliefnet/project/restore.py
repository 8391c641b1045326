"""Load a saved optimisation result from JSON, and verify it against its input data."""

import math
from dataclasses import replace
from typing import Any

from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES, guarantee
from reliefnet.design.plan import Plan
from reliefnet.design.review import reviewer_of
from reliefnet.design.sample import losses_of
from reliefnet.design.tolerances import EXACT_GAP, TIE
from reliefnet.design.verify import verify
from reliefnet.errors import InputError, SolverError
from reliefnet.messages import Misfit, Template
from reliefnet.settings import DEFAULT_THETA
from reliefnet.simulation.score import simulate

# A later NumPy may draw other numbers from the same seed. Two runs then still agree to
# within this many standard errors.
_STANDARD_ERRORS = 6.0
# Earmarks are read back from rounded z and rounded flows, so they may fall this share short.
_ROUNDING = 1e-5


def restore(case: Case, values: dict[str, Any], label: object = None) -> Plan:
    """`Plan.from_dict`, simulated afresh, with every check that needs no solver."""

    def misfit(reason: Template) -> InputError:
        return InputError(Misfit.PLAN(plan=label or Misfit.UNNAMED(), reason=reason()))

    try:
        cost, chance = float(values["cost"]), float(values["chance"])
        plan = Plan.from_dict(case, values)
        verify(plan.problem, plan.allocation, plan.budget)
    except (KeyError, TypeError, ValueError):
        raise misfit(Misfit.UNREADABLE) from None
    except SolverError:
        raise misfit(Misfit.RULES) from None
    plan = replace(plan, score=simulate(plan.stock, plan.usable, plan.scenarios))
    checks = {
        Misfit.COST: _same(cost, plan.cost),
        Misfit.BUDGET: _budget_fits(plan),
        Misfit.CHANCE: _within_sampling_error(plan, chance, plan.chance),
        Misfit.PROMISES: _promises_fit(plan),
        Misfit.PROTECTION: _protection_fits(plan),
    }
    for reason, holds in checks.items():
        if not holds:
            raise misfit(reason)
    if values.get("reviewed", True):
        return plan
    return replace(plan, reviewer=reviewer_of(plan, plan.settings.time_limit))


def _same(one: float | None, other: float | None) -> bool:
    if one is None or other is None:
        return one is other
    return math.isclose(one, other, rel_tol=EXACT_GAP, abs_tol=EXACT_GAP)


def _within_sampling_error(plan: Plan, stated: float, found: float) -> bool:
    middle = (stated + found) / 2
    variance = 0.0 if plan.score.exhaustive else 2 * middle * (1 - middle) / plan.score.samples
    return abs(stated - found) <= _STANDARD_ERRORS * math.sqrt(max(variance, 0.0)) + TIE


def _budget_fits(plan: Plan) -> bool:
    settings = plan.settings
    if settings.target is not None:
        return _same(plan.budget, plan.cost)
    if settings.budget is not None:
        return _same(plan.budget, settings.budget)
    return _same(plan.budget, (settings.theta or DEFAULT_THETA) * (plan.base_budget or 0.0))


def _promises_fit(plan: Plan) -> bool:
    rule, problem = APPROACHES[plan.settings.approach].rule, plan.problem
    if rule is None:
        return plan.area_level is None and plan.guarantee is None
    demand = problem.demand
    if plan.z is None and rule.slope(demand).any():
        return False
    level = 1.0 if plan.z is None else rule.level(plan.z)
    need = rule.base(demand) + rule.slope(demand) * (plan.z or 0.0)
    least = need * (1 - _ROUNDING) - 10 * _ROUNDING * problem.unit
    return (
        bool((plan.allocation.quantity.sum(axis=0) >= least).all())
        and _same(plan.area_level, level)
        and _same(plan.guarantee, guarantee(level, (~problem.out_of_reach).sum()))
        and plan.assumption_holds == rule.holds_for(demand)
    )


def _protection_fits(plan: Plan) -> bool:
    if not plan.settings.protected or plan.protected_chance is None:
        return not plan.settings.protected and plan.protected_chance is None
    losses = losses_of(plan.problem, plan.settings, plan.scenarios)
    stated = getattr(plan, f"protected_{plan.measure}")
    found = plan.after_worst_loss(losses, plan.measure)[0]
    return stated is not None and _within_sampling_error(plan, stated, found)
