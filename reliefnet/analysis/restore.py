"""Taking a saved plan back, once it is clear that its results fit its case."""

import math
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES, guarantee
from reliefnet.design.diagnosis.caveats import assumption_holds
from reliefnet.design.losses import losses_of, relevant_losses
from reliefnet.design.plan import Plan
from reliefnet.design.verify import verify
from reliefnet.errors import InputError, SolverError
from reliefnet.settings import DEFAULT_THETA
from reliefnet.simulation.score import simulate

_Share = Annotated[float, Field(ge=-1e-9, le=1 + 1e-9)]
_Amount = Annotated[float, Field(ge=0)]
# A later NumPy may draw other numbers from the same seed. Two honest runs then still agree to
# within this many standard errors.
_LUCK = 6.0


class _Figures(BaseModel):
    """The kinds of value that pages rely on finding in a plan."""

    model_config = ConfigDict(strict=True, allow_inf_nan=False)

    status: Literal["optimal", "time_limit"]
    proven: bool
    gap: float | None
    base_budget: _Amount | None
    budget: _Amount
    cost: _Amount
    z: float | None
    chance: _Share
    area_level: _Share | None
    guarantee: _Share | None
    lower_bound: float | None
    cross_validated_chance: _Share | None
    protected_chance: _Share | None
    worst_loss: str | None
    warnings: list[str]


def restore(case: Case, values: dict[str, Any], label: str = "The plan") -> Plan:
    """`Plan.from_dict`, with all checked that can be without solving. It is simulated afresh."""

    def misfit(reason: str) -> InputError:
        return InputError(f"{label} does not fit its case: {reason}.")

    try:
        saved = _Figures.model_validate(values)
        plan = Plan.from_dict(case, values)
        verify(plan.problem, plan.allocation, plan.budget)
    except (KeyError, TypeError, ValueError):
        raise misfit("it names a place that is not there, or a figure is unreadable") from None
    except SolverError:
        raise misfit("it breaks the budget, a capacity, the radius or another rule") from None
    score = simulate(plan.stock, plan.usable, plan.draws)
    plan = replace(plan, score=score)
    checks = {
        "its cost is not that of its sites and stock": _same(saved.cost, plan.cost),
        "its budget is not the one in its settings": _budget_fits(plan),
        "its stock does not give the chance it states": _agree(plan, saved.chance, score.chance),
        "its stock does not give the promises it states": _promises_fit(plan),
        "its stock does not give the chance after a loss that it states": _protection_fits(plan),
    }
    for reason, holds in checks.items():
        if not holds:
            raise misfit(reason)
    return plan


def _same(one: float | None, other: float | None) -> bool:
    if one is None or other is None:
        return one is other
    return math.isclose(one, other, rel_tol=1e-7, abs_tol=1e-7)


def _agree(plan: Plan, stated: float, found: float) -> bool:
    middle = (stated + found) / 2
    variance = 0.0 if plan.score.exhaustive else 2 * middle * (1 - middle) / plan.score.samples
    return abs(stated - found) <= _LUCK * math.sqrt(max(variance, 0.0)) + 1e-9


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
    return (
        bool(
            (plan.allocation.quantity.sum(axis=0) >= need * (1 - 1e-5) - 1e-4 * problem.unit).all()
        )
        and _same(plan.area_level, level)
        and _same(plan.guarantee, guarantee(level, len(need)))
        and plan.assumption_holds == assumption_holds(rule, demand)
    )


def _protection_fits(plan: Plan) -> bool:
    if not plan.settings.protected or plan.protected_chance is None:
        return not plan.settings.protected and plan.protected_chance is None
    losses, usable, draws = losses_of(plan.problem, plan.settings), plan.usable, plan.draws
    worst = min(
        simulate(plan.stock, loss.apply(usable), draws).chance
        for loss in relevant_losses(losses, plan.stock)
    )
    return _agree(plan, plan.protected_chance, worst)
