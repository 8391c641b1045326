"""Sentences that summarise the budget curves and the rescue-radius curves."""

from collections.abc import Sequence
from itertools import takewhile

from reliefnet.analysis.budget.radius import Cell, Limit
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import percent, prose
from reliefnet.messages import Curve, tr
from reliefnet.views.text.figures import MEASURE_TEXT, approach_name, chance_after_loss

_ENOUGH, _CLEAR_GAIN, _CLEAR_SAVING = 0.95, 0.05, 0.005


def leading_measure(plans: Sequence[Plan]) -> str:
    """The share of need met if served is the only approach or plans for a history; else chance."""
    served = sum(plan.by_share for plan in plans)
    by_share = served and (served == len(plans) or plans[0].score.exhaustive)
    return "served_share" if by_share else "chance"


def curve_sentence(
    plans: Sequence[Plan], current: Plan | None = None, level: float = _ENOUGH
) -> str:
    """The cheapest plan that reaches `level`, or else the best. Of equals, the `current` one."""
    measure = leading_measure(plans)
    plans = [*filter(None, [current]), *sorted(plans, key=lambda plan: plan.settings.approach)]
    plans = [plan for plan in plans if plan.measure == measure]
    plans = [plan for plan in plans if plan.settings.protected] or plans
    enough = [plan for plan in plans if _objective(plan) >= level]
    plan = min(enough or plans, key=lambda p: (0 if enough else -round(_objective(p), 6), p.budget))
    chance = chance_after_loss(plan) if plan.worst_loss else percent(_objective(plan))
    if plan.score.exhaustive:
        chance = tr("{chance} on the scenarios it was designed on", chance=chance)
        chance = chance if plan.settings.protected else _cross_validated(chance, plan)
    point = {"money": plan.case.info.money(plan.budget), "name": approach_name(plan)}
    template = MEASURE_TEXT[measure]["cheapest" if enough else "best"]
    return tr(template, level=level, figure=chance, **point)


def position_sentence(current: Plan, plans: Sequence[Plan]) -> str:
    """Where the plan in use stands, and what the next clear gain on the curves would cost."""
    measure, money = leading_measure(plans), current.case.info.money
    now = getattr(current, measure)
    said = tr(MEASURE_TEXT[measure]["now"], money=money(current.budget), figure=now)
    if current.settings.protected:  # its money also buys what the curves do not show
        return said
    as_good = [plan for plan in plans if getattr(plan, measure) >= now]
    better = [plan for plan in as_good if getattr(plan, measure) >= now + _CLEAR_GAIN]
    if not as_good:
        return said
    plan = min(better or as_good, key=lambda plan: (plan.budget, -getattr(plan, measure)))
    facts = {"money": money(plan.budget), "figure": getattr(plan, measure)}
    cheaper = plan.budget < current.budget * (1 - _CLEAR_SAVING)
    if cheaper or (better and plan.budget <= current.budget):
        return prose([said, tr(Curve.FOR_LESS, name=approach_name(plan), **facts)])
    return prose([said, tr(Curve.FOR_MORE, name=approach_name(plan), **facts)]) if better else said


def radius_sentence(cells: Sequence[Cell], info: CaseInfo) -> str:
    """What the money buys at the shortest and the longest radius that have a plan."""
    settings, plans = cells[0].settings, [cell.plan for cell in cells if cell.plan]
    given = {"money": info.money(settings.budget or 0), "name": APPROACHES[settings.approach].label}
    if not plans:
        return tr(Curve.NO_PLAN, **given)
    chances = {
        p.settings.radius_km: _cross_validated(percent(getattr(p, p.measure)), p) for p in plans
    }
    (near, first), (far, last) = min(chances.items()), max(chances.items())
    ends = {"near": near, "first": first, "far": far, "last": last}
    if far == near:
        course = tr("{first} at {near:,g} km", **ends)
    elif len(set(chances.values())) == 1:
        course = tr("{first} at {near:,g} km, and the same up to {far:,g} km", **ends)
    elif (enough := _levels_off(chances)) < far:
        ends["far"] = enough
        course = tr("{first} at {near:,g} km, and {last} from {far:,g} km on", **ends)
    else:
        course = tr("{first} at {near:,g} km and {last} at {far:,g} km", **ends)
    if plans[0].score.exhaustive:
        course = tr("{chances}, on the scenarios it was designed on", chances=course)
    return tr(MEASURE_TEXT[plans[0].measure]["by_radius"], chances=course, **given)


def limit_sentence(limit: Limit) -> str:
    return tr(Curve.RADIUS_LIMIT, km=limit.km, areas=limit.areas) if limit.areas else ""


def short_radius_sentence(km: float, limit: Limit) -> str:
    return tr(Curve.RADIUS_TOO_SHORT, km=km, least=limit.least_radius)


def _levels_off(figures: dict[float, str]) -> float:
    """The radius from which the figure no longer changes."""
    radii = sorted(figures, reverse=True)
    return min(takewhile(lambda km: figures[km] == figures[radii[0]], radii))


def _objective(plan: Plan) -> float:
    """What the approach maximises: after the worst loss, if it is protected."""
    return getattr(plan, f"protected_{plan.measure}" if plan.loss else plan.measure)


def _cross_validated(chance: str, plan: Plan) -> str:
    if not plan.score.exhaustive:
        return chance
    fair = getattr(plan, f"cross_validated_{plan.measure}")
    return tr("{own} ({fair:percent} in unseen disasters)", own=chance, fair=fair)
