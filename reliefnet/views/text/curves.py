"""What the curves against budget and against rescue radius show."""

from collections.abc import Sequence

from reliefnet.analysis.radius import Cell, Limit
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.messages import Curve, tr
from reliefnet.views.text.figures import approach_name, chance_after_loss
from reliefnet.wording import percent


def curve_sentence(plans: Sequence[Plan], level: float = 0.95) -> str:
    """The cheapest point of some curves that reaches `level`, or else the best.

    It goes by the share of need met for a history that the served approach has planned for, and if
    that approach is the only one. Otherwise it goes by the chance.
    """
    served = [plan for plan in plans if plan.measure != "chance"]
    by_share = bool(served) and (len(served) == len(plans) or plans[0].score.exhaustive)
    plans = served if by_share else [plan for plan in plans if plan.measure == "chance"]
    plans = [plan for plan in plans if plan.settings.protected] or plans
    enough = [plan for plan in plans if _least(plan) >= level]
    plan = min(enough or plans, key=lambda p: (0 if enough else -round(_least(p), 6), p.budget))
    chance = chance_after_loss(plan) if plan.worst_loss else percent(_least(plan))
    if plan.score.exhaustive:
        chance = tr("{chance} on the scenarios it was designed on", chance=chance)
        chance = chance if plan.settings.protected else _cross_validated(chance, plan)
    point = {"money": plan.case.info.money(plan.budget), "name": approach_name(plan)}
    if by_share:
        template = Curve.CHEAPEST_SERVING if enough else Curve.MOST_SERVED
        return tr(template, level=level, share=chance, **point)
    if not enough:
        return tr(Curve.SAFEST, chance=chance, **point)
    return tr(Curve.CHEAPEST_SAFE, level=level, chance=chance, **point)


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
    else:
        course = tr("{first} at {near:,g} km and {last} at {far:,g} km", **ends)
    if plans[0].score.exhaustive:
        course = tr("{chances}, on the scenarios it was designed on", chances=course)
    return tr(
        Curve.BY_RADIUS if plans[0].measure == "chance" else Curve.SHARE_BY_RADIUS,
        chances=course,
        **given,
    )


def limit_sentence(limit: Limit) -> str:
    return tr(Curve.RADIUS_LIMIT, km=limit.km, areas=limit.areas) if limit.areas else ""


def short_radius_sentence(km: float, limit: Limit) -> str:
    return tr(Curve.RADIUS_TOO_SHORT, km=km, least=limit.least_radius)


def _least(plan: Plan) -> float:
    """What the approach maximises: after the worst loss, if it is protected."""
    return getattr(plan, f"protected_{plan.measure}" if plan.loss else plan.measure)


def _cross_validated(chance: str, plan: Plan) -> str:
    if not plan.score.exhaustive:
        return chance
    return tr(
        "{own} ({fair:percent} cross-validated)",
        own=chance,
        fair=getattr(plan, f"cross_validated_{plan.measure}"),
    )
