"""Sentences that summarise the budget curves and the rescue-radius curves."""

import math
from collections.abc import Sequence
from itertools import takewhile

from reliefnet.analysis.budget.radius import Cell, Limit, measure_of, radius_of, with_radius
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import percent, prose
from reliefnet.messages import Curve, Message, Template, Warehouses, tr
from reliefnet.settings import Settings
from reliefnet.views.text.advice import widest_gap
from reliefnet.views.text.figures import approach_name, chance_after_loss

_SHARE = {"best": Curve.MOST_SERVED, "now": Curve.NOW_SHARE, "by_radius": Curve.SHARE_BY_RADIUS}
MEASURE_TEXT = {
    "chance": {
        "best": Curve.SAFEST,
        "cheapest": Curve.CHEAPEST_SAFE,
        "now": Curve.NOW_CHANCE,
        "by_radius": Curve.BY_RADIUS,
    },
    "served_share": _SHARE | {"cheapest": Curve.CHEAPEST_SERVING},
    "reached_share": _SHARE | {"cheapest": Curve.CHEAPEST_IN_TIME},
}
_ENOUGH, _CLEAR_GAIN, _CLEAR_SAVING = 0.95, 0.05, 0.005


def leading_measure(plans: Sequence[Plan]) -> str:
    """A share of need if every approach aims at one, or any does for a history; else the chance."""
    shares = [plan.measure for plan in plans if plan.by_share]
    if not shares or (len(shares) < len(plans) and not plans[0].score.exhaustive):
        return "chance"
    return "reached_share" if "reached_share" in shares else "served_share"


def curve_sentence(
    plans: Sequence[Plan], current: Plan | None = None, level: float = _ENOUGH
) -> Message:
    """The cheapest plan that reaches `level`, or else the best: a headline, and its evidence."""
    measure = leading_measure(plans)
    plans = [*filter(None, [current]), *sorted(plans, key=lambda plan: plan.settings.approach)]
    plans = [plan for plan in plans if plan.measure == measure]
    plans = [plan for plan in plans if plan.settings.protected] or plans
    enough = [plan for plan in plans if _objective(plan) >= level]
    plan = min(enough or plans, key=lambda p: (0 if enough else -round(_objective(p), 6), p.budget))
    chance = chance_after_loss(plan) if plan.worst_loss else percent(_objective(plan))
    if plan.score.exhaustive:
        chance = tr("{chance} on the scenarios it was designed on", chance=chance)
        chance = chance if plan.settings.protected else _cross_validated(chance, plan, measure)
    point = {"money": plan.case.info.money(plan.budget), "name": approach_name(plan)}
    template = MEASURE_TEXT[measure]["cheapest" if enough else "best"]
    assert isinstance(template, Template)
    return template(level=level, figure=chance, **point)


def position_sentence(current: Plan, plans: Sequence[Plan]) -> str:
    """Where the plan in use stands, and what the next clear gain on the curves would cost."""
    measure, money = leading_measure(plans), current.case.info.money
    now = getattr(current, measure)
    said = tr(MEASURE_TEXT[measure]["now"], money=money(current.budget), figure=now)
    if APPROACHES[current.settings.approach].late:
        said = prose([said, tr(Curve.NOW_WAIT, hours=current.mean_wait_hours)])
    if current.settings.protected:  # its money also buys what the curves do not show
        return said
    as_good = [plan for plan in plans if getattr(plan, measure) >= now]
    better = [plan for plan in as_good if getattr(plan, measure) >= now + _CLEAR_GAIN]
    if not as_good:
        return said
    plan = min(better or as_good, key=lambda plan: (plan.budget, -getattr(plan, measure)))
    facts = {"money": money(plan.budget), "figure": getattr(plan, measure)}
    cheaper = plan.budget < current.budget * (1 - _CLEAR_SAVING)
    if cheaper and measure == "reached_share":  # the money that is saved may have bought speed
        cheaper = plan.wait.saved >= current.wait.saved * (1 - _CLEAR_SAVING)
    if cheaper or (better and plan.budget <= current.budget):
        return prose([said, tr(Curve.FOR_LESS, name=approach_name(plan), **facts)])
    return prose([said, tr(Curve.FOR_MORE, name=approach_name(plan), **facts)]) if better else said


def open_sites(plan: Plan) -> int:
    return int(plan.allocation.is_open.sum())


def fewest_sentence(plans: Sequence[Plan], enough: Plan) -> str:
    """What the sites that are enough gain in speed over the fewest."""
    if open_sites(fewest := min(plans, key=open_sites)) == open_sites(enough) > 1:
        return tr(Warehouses.NO_FEWER)
    hours, other, own = widest_gap(fewest, enough)
    if own <= other or percent(own) == percent(other):
        return ""
    return tr(Warehouses.FEWEST, own=own, other=other, hours=hours, n=open_sites(fewest))


def radius_sentence(cells: Sequence[Cell], info: CaseInfo) -> str:
    """What the money buys at the shortest and the longest radius that have a plan."""
    settings, plans = cells[0].settings, [cell.plan for cell in cells if cell.plan]
    if not plans:
        name = APPROACHES[settings.approach].label
        return tr(Curve.NO_PLAN, money=info.money(settings.budget or 0), name=name)
    measure, plans = measure_of(settings), sorted(plans, key=lambda plan: radius_of(plan.settings))
    fair = f"cross_validated_{measure}"
    unseen = all(getattr(plan, fair) is not None for plan in plans)
    figures = [percent(getattr(plan, fair if unseen else measure)) for plan in plans]
    # The figure no longer changes from this plan on.
    level = len(plans) - len([*takewhile(figures[-1].__eq__, reversed(figures))])
    ends = {"near": plans[0].settings.radius, "first": figures[0], "last": figures[-1]}
    ends["far"] = plans[level or -1].settings.radius
    if len(plans) == 1:
        course = tr("{first} at {near}", **ends)
    elif level == 0:
        course = tr("{first} at {near}, and the same up to {far}", **ends)
    elif level < len(plans) - 1:
        course = tr("{first} at {near}, and {last} from {far} on", **ends)
    else:
        course = tr("{first} at {near} and {last} at {far}", **ends)
    if unseen:
        course = tr("{chances}, in unseen disasters", chances=course)
    elif plans[0].score.exhaustive:
        course = tr("{chances}, on the scenarios it was designed on", chances=course)
    return tr(MEASURE_TEXT[measure]["by_radius"], chances=course)


def limit_sentence(settings: Settings, limit: Limit) -> str:
    """What bounds the radius, or what it means for an approach that sends stock beyond it."""
    if APPROACHES[settings.approach].late:
        return tr(Curve.RADIUS_AND_SOONEST)
    if not limit.areas:
        return ""
    radius = with_radius(settings, math.floor(10 * limit.length) / 10).radius
    return tr(Curve.RADIUS_LIMIT, radius=radius, areas=limit.areas)


def short_radius_sentence(settings: Settings, limit: Limit) -> str:
    least = with_radius(settings, limit.least_radius).radius
    return tr(Curve.RADIUS_TOO_SHORT, radius=settings.radius, least=least)


def _objective(plan: Plan) -> float:
    """What the approach maximises: after the worst loss, if it is protected."""
    return getattr(plan, f"protected_{plan.measure}" if plan.loss else plan.measure)


def _cross_validated(chance: str, plan: Plan, measure: str) -> str:
    if not plan.score.exhaustive:
        return chance
    fair = getattr(plan, f"cross_validated_{measure}")
    return tr("{own} ({fair:percent} in unseen disasters)", own=chance, fair=fair)
