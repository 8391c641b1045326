"""Labelled figures and sentences for one plan: results, costs and optimality."""

from collections.abc import Sequence

from reliefnet.analysis.stock.today import Evaluation
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.plan import Plan
from reliefnet.i18n.languages import in_english
from reliefnet.i18n.wording import aside, clauses, mark, phrases, prose
from reliefnet.messages import Count, Remark, tr
from reliefnet.views.text import figures
from reliefnet.views.text.delivery import delivery_sentence, shares_by_hour, worst_served_sentences

# Costs or amounts within this share of each other differ only by the solver's tolerance.
SOLVER_NOISE = 1e-6
# A guarantee this far below the simulated chance looks like a mistake unless it is explained.
_PUZZLING_GAP = 0.2
_COST_PARTS = {
    "sites": (mark("Cost of sites"), mark("sites {share:percent}")),
    "stock": (mark("Cost of stock"), mark("stock {share:percent}")),
    "links": (mark("Cost of links"), mark("links {share:percent}")),
}


def figure_lines(plan: Plan) -> dict[str, str]:
    """The figures that apply to the plan, by label, to be shown in this order."""
    money, lines = plan.case.info.money, {tr("Approach"): figures.approach_name(plan)}
    chances = (*figures.FIGURES, *figures.EXTRA_CHANCES)
    delivery = (*figures.DELIVERY, *figures.EXTRA_SHARES)
    names = (*delivery, *chances) if plan.by_share else (*chances, *delivery)
    arrival = _lines(plan, ["mean_wait_hours"])
    arrival = {tr("Need met, by hour"): shares_by_hour(plan), **arrival}
    if figures.is_timed(plan):
        lines |= _lines(plan, ["reached_share", *figures.EXTRA_REACHED]) | arrival
        lines[tr("Within the radius")] = _within_radius(plan)
        lines |= _lines(plan, chances)
    else:
        lines |= _lines(plan, names) | arrival
    if worst := worst_served_sentences(plan):
        lines[tr("Served worst")] = worst
    if plan.z is not None:
        lines[tr("Safety factor (z)")] = f"{round(plan.z, 4) + 0.0:.4f}"
    budget = money(plan.budget)
    if plan.theta is not None and plan.base_budget is not None:
        base = money(plan.base_budget)
        budget = tr("{sum} (θ = {t:.4g} × a base of {base})", sum=budget, t=plan.theta, base=base)
    lines |= {tr("Cost"): aside(money(plan.cost), _cost_split(plan)), tr("Budget"): budget}
    if bound := bound_sentence(plan):
        lines[tr("Lower bound")] = bound
    return lines | {tr("Search"): search_sentence(plan)}


def _lines(plan: Plan, names: Sequence[str]) -> dict[str, str]:
    known = figures.figures_of(plan, names)
    return {figures.figure_label(name): qualified(plan, name) for name in known}


def _within_radius(plan: Plan) -> str:
    served = figures.figure_value(plan, "served")
    values = {"served": served, "share": plan.served_share, "radius": plan.settings.radius}
    return tr("{served} within {radius}, or {share:percent} of the need", **values)


def qualified(plan: Plan, name: str) -> str:
    """A figure with its qualifier: the loss, a broken assumption, or the confidence interval."""
    value = figures.figure_value(plan, name)
    if name == f"protected_{plan.measure}":
        return figures.chance_after_loss(plan)
    if figures.in_doubt(plan, name):
        return tr("{value} (its assumption does not hold here)", value=value)
    notes = [figures.chance_basis(plan)] if name == "chance" else []
    notes += filter(None, [figures.likely_range(plan)] if name == plan.measure else [])
    return aside(value, clauses(notes)) if notes else value


def cost_lines(plan: Plan) -> dict[str, str]:
    money = plan.case.info.money
    return {tr(_COST_PARTS[part][0]): money(cost) for part, cost in plan.cost_split.items()}


def other_figures(plan: Plan) -> list[tuple[str, str, str]]:
    """Label, value and meaning of what the key figures leave out, the paper's promises first."""
    extra = (*figures.EXTRA_CHANCES, *figures.EXTRA_SHARES)
    names: Sequence[str] = (*figures.PROMISES, "chance", "fill_rate", *extra)
    if figures.is_timed(plan):
        names = (*figures.EXTRA_REACHED, "mean_wait_hours", "mean_km", "chance", "fill_rate")
    meanings = {name: figures.figure_meaning(name) for name in figures.figures_of(plan, names)}
    if plan.guarantee is not None and plan.chance - plan.guarantee > _PUZZLING_GAP:
        meanings["guarantee"] = prose([meanings["guarantee"], tr(Remark.LOW_GUARANTEE)])
    return [(figures.figure_label(key), qualified(plan, key), meanings[key]) for key in meanings]


def plan_remarks(plan: Plan) -> str:
    """Who is served worst, where the money goes, and how much less could do."""
    costs = tr(Remark.COST_SPLIT, parts=_cost_split(plan))
    return prose([worst_served_sentences(plan), costs, bound_sentence(plan)])


def plan_line(plan: Plan) -> str:
    """Enough about a plan to recognise it in a list."""
    chance = tr("chance {share:percent}", share=plan.chance)
    if plan.score.exhaustive:
        chance = tr("chance {share:percent} on its design scenarios", share=plan.chance)
    if plan.by_share:
        chance = tr("{share:percent} of need met", share=getattr(plan, plan.measure))
    sites = Count.SITES(n=int(plan.allocation.is_open.sum()))
    reach = sites if figures.is_timed(plan) else plan.settings.radius
    return phrases([figures.approach_name(plan), plan.case.info.money(plan.cost), reach, chance])


def bound_sentence(plan: Plan) -> str:
    """What the lower bound on the cost of the target proves; empty if there is none."""
    if plan.lower_bound is None:
        return ""
    money, target, slack = plan.case.info.money, plan.settings.target, plan.cost - plan.lower_bound
    if slack <= SOLVER_NOISE * plan.cost:
        return tr(Remark.TIGHT_BOUND, target=target)
    return tr(Remark.BOUND, target=target, bound=money(plan.lower_bound), slack=money(slack))


def search_sentence(plan: Plan) -> str:
    stopped = plan.status == "time_limit"
    if plan.proven and not stopped:
        return tr(Remark.PROVEN)
    ending = tr(Remark.STOPPED if stopped else Remark.UNPROVEN)
    return ending if plan.gap is None else prose([ending, plan.gap_note])


def evaluation_lines(today: Evaluation, plan: Plan | None, info: CaseInfo) -> list[str]:
    """Today's stock, and the plan set beside it."""
    values = {"summary": today.summary(), "cost": info.money(today.cost)}
    lines = [tr(Remark.TODAY, delivery=delivery_sentence(today), **values)]
    if plan:
        name = plan.settings.approach if in_english() else figures.approach_name(plan)
        values = {"name": name, "summary": plan.summary(), "delivery": delivery_sentence(plan)}
        lines.append(tr(Remark.BESIDE_TODAY, fill=plan.fill_rate, **values))
    return lines


def _cost_split(plan: Plan) -> str:
    shares = {part: cost / plan.cost for part, cost in plan.cost_split.items() if cost > 0}
    parts = (tr(_COST_PARTS[part][1], share=share) for part, share in shares.items())
    return phrases(parts) or tr("nothing is bought")
