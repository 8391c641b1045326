"""Write the sentences on how results change with the budget, site count or delivery radius."""

import math
from collections.abc import Collection, Sequence

from reliefnet.analysis.budget.curves import objective
from reliefnet.analysis.budget.first_plan import ENOUGH, SAFE_CHANCE
from reliefnet.analysis.budget.radius import Cell, Limit, measure_of, radius_of, with_radius
from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import mark, percent, prose, term
from reliefnet.messages import Curve, Message, Warehouses, tr
from reliefnet.settings import ApproachName, Settings
from reliefnet.views.text.advice import widest_gap
from reliefnet.views.text.figures import approach_name, chance_after_loss, known

# Each measure's name within a sentence, and the headline that says what 95% of it takes.
_WORDING = {
    "chance": (mark("the chance that nobody runs short"), Curve.CHEAPEST_SAFE),
    "served_share": (mark("the share of need met"), Curve.CHEAPEST_SERVING),
    "reached_share": (mark("the need met in time"), Curve.CHEAPEST_IN_TIME),
}
_CLEAR_SAVING = 0.005
# Plans that save this share of the most hours that any does are much the same.
_MUCH_THE_SAME = 0.97


def goal_phrase(measure: str) -> str:
    return tr(_WORDING[measure][0])


def budget_text(case: Case, budget: float) -> str:
    """Money, or stock if the case has no prices."""
    return case.info.quantity(budget) if case.unpriced else case.info.money(budget)


def budget_unit(case: Case, budget: float) -> tuple[float, str]:
    """(factor, unit) for showing budgets of about this size."""
    return (1.0, term(case.info.unit)) if case.unpriced else case.info.readable_unit(budget)


def _about(case: Case, budget: float) -> str:
    """To three digits, or two where need is modelled. Rounded up, since less may not be enough."""
    scale, places = case.info.money_scale, 1 if case.info.modelled else 2
    step = 10.0 ** (math.floor(math.log10(budget * scale or 1)) - places) / scale
    return budget_text(case, math.ceil(round(budget / step, 6)) * step).replace(".00 ", " ")


def leading_measure(case: Case, approaches: Collection[ApproachName]) -> str:
    """A share of need if every approach aims at one, or any does for a history; else the chance."""
    measures = {APPROACHES[name].measure for name in approaches}
    if measures == {"chance"} or ("chance" in measures and case.scenarios is None):
        return "chance"
    return "reached_share" if "reached_share" in measures else "served_share"


def recommended(plans: Sequence[Plan], current: Plan | None = None) -> Plan:
    """The cheapest plan that reaches 95%, or else that comes within 1% of the best."""
    measure = leading_measure(plans[0].case, {plan.settings.approach for plan in plans})
    plans = [*filter(None, [current]), *sorted(plans, key=lambda plan: plan.settings.approach)]
    plans = [plan for plan in plans if plan.measure == measure]
    plans = [plan for plan in plans if plan.settings.protected] or plans
    best = max(map(objective, plans))
    least = SAFE_CHANCE if best >= SAFE_CHANCE else ENOUGH * best
    return min((plan for plan in plans if objective(plan) >= least), key=lambda plan: plan.budget)


def curve_sentence(
    plans: Sequence[Plan], current: Plan | None = None, wait: bool = True
) -> Message:
    """A headline about the `recommended` plan, and its evidence, which may `wait` for a review."""
    plan, top = recommended(plans, current), max(plan.budget for plan in plans)
    case, now = plan.case, None
    if objective(plan) >= SAFE_CHANCE:
        template = _WORDING[plan.measure][1]
    elif current and current.measure == plan.measure and current.budget < plan.budget:
        template, now = Curve.RAISE, objective(current)
    else:
        template = Curve.LEVEL if plan.budget < top else Curve.BEST
    figures = {"level": SAFE_CHANCE, "now": now, "best": objective(plan), "units": case.info}
    budgets = {"budget": _about(case, plan.budget), "top": budget_text(case, top)}
    evidence = _evidence(plan, wait)
    return template(goal=goal_phrase(plan.measure), evidence=evidence, **figures, **budgets)


def _evidence(plan: Plan, wait: bool) -> str:
    figure = chance_after_loss(plan) if plan.loss else percent(objective(plan))
    if plan.score.exhaustive:
        figure = tr("{chance} on the scenarios it was designed on", chance=figure)
        fair = (getattr if wait else known)(plan, f"cross_validated_{plan.measure}")
        if fair is not None and not plan.loss:
            figure = tr("{own} ({fair:percent} in unseen disasters)", own=figure, fair=fair)
    budget = budget_text(plan.case, plan.budget)
    return tr(Curve.EVIDENCE, name=approach_name(plan), budget=budget, figure=figure)


def position_sentence(current: Plan, plans: Sequence[Plan]) -> str:
    """Where the plan in use stands, and whether a plan on the curves does as well for less."""
    case, measure = current.case, recommended(plans).measure

    def facts(plan: Plan) -> dict[str, object]:
        return {"budget": budget_text(case, plan.budget), "figure": getattr(plan, measure)}

    def as_good(plan: Plan) -> bool:
        """For soonest, the money that is saved may have bought speed."""
        late = measure == "reached_share"
        slower = late and plan.wait.saved < current.wait.saved * (1 - _CLEAR_SAVING)
        return getattr(plan, measure) >= getattr(current, measure) and not slower

    said = tr(Curve.NOW, goal=goal_phrase(measure), **facts(current))
    most = current.budget * (1 - _CLEAR_SAVING)
    cheaper = [plan for plan in plans if plan.budget < most and as_good(plan)]
    if current.settings.protected or not cheaper:  # protection is not on the curves
        return said
    plan = min(cheaper, key=lambda plan: (plan.budget, plan.settings.approach))
    return prose([said, tr(Curve.FOR_LESS, name=approach_name(plan), **facts(plan))])


def open_sites(plan: Plan) -> int:
    return int(plan.allocation.is_open.sum())


def fewest_sentence(plans: Sequence[Plan], enough: Plan) -> str:
    """What the sites that are enough gain over the fewest: the cover, or else speed."""
    if enough.settings.cover and not all(plan.settings.cover for plan in plans):
        return tr(Warehouses.UNCOVERED, n=min(open_sites(p) for p in plans if p.settings.cover))
    if open_sites(fewest := min(plans, key=open_sites)) == open_sites(enough) > 1:
        return tr(Warehouses.NO_FEWER)
    hours, other, own = widest_gap(fewest, enough)
    if own <= other or percent(own) == percent(other):
        return ""
    return tr(Warehouses.FEWEST, own=own, other=other, hours=hours, n=open_sites(fewest))


def radius_sentence(cells: Sequence[Cell], case: Case, current: Settings) -> str:
    """What a longer radius than the `current` one gains, or else how short a one will do."""
    measure, plans = measure_of(current), [cell.plan for cell in cells if cell.plan]
    if not plans:
        money = budget_text(case, cells[0].settings.budget or 0)
        return tr(Curve.NO_PLAN, money=money, name=APPROACHES[current.approach].label)
    if APPROACHES[current.approach].late:
        saved = [plan.wait.saved for plan in plans]
        if len(saved) > 1 and min(saved) >= _MUCH_THE_SAME * max(saved):
            return tr(Curve.RADIUS_IDLE)
    plans.sort(key=lambda plan: radius_of(plan.settings))
    least = ENOUGH * max(getattr(plan, measure) for plan in plans)
    best = next(plan for plan in plans if getattr(plan, measure) >= least)
    own = next((p for p in plans if radius_of(p.settings) >= radius_of(current)), best)
    template = Curve.RADIUS_REACH if best.by_share else Curve.RADIUS_LONGER
    if plans.index(best) <= plans.index(own):
        template = Curve.RADIUS_ENOUGH
    radii = {"radius": best.settings.radius, "near": own.settings.radius}
    figures = {"now": getattr(own, measure), "best": getattr(best, measure)}
    return tr(template, goal=goal_phrase(measure), **radii, **figures)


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
