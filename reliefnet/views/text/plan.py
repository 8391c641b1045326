"""Labelled figures and sentences for one plan: results, costs and optimality."""

from collections.abc import Sequence

from reliefnet.design.plan import Plan
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.i18n.wording import aside, clauses, phrases, prose
from reliefnet.messages import Count, Remark, tr
from reliefnet.views.text import figures
from reliefnet.views.text.delivery import shares_by_hour, worst_areas_sentence

# A guarantee this far below the simulated chance looks like a mistake unless it is explained.
_PUZZLING_GAP = 0.2


def figure_lines(plan: Plan) -> dict[str, str]:
    """The figures that apply to the plan, by label, to be shown in this order."""
    lines = {tr("Approach"): figures.approach_name(plan)}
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
    if worst := worst_areas_sentence(plan):
        lines[tr("Served worst")] = worst
    if plan.z is not None:
        lines[tr("Safety factor (z)")] = f"{round(plan.z, 4) + 0.0:.4f}"
    lines |= _money_lines(plan)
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
    notes = [_chance_basis(plan)] if name == "chance" else []
    notes += filter(None, [figures.likely_range(plan)] if name == plan.measure else [])
    return aside(value, clauses(notes)) if notes else value


def _chance_basis(plan: Plan) -> str:
    if plan.score.exhaustive:
        return tr("on {basis} that it was designed on", basis=plan.score.basis)
    low, high = plan.score.chance_interval
    return tr("95% interval {low:percent} to {high:percent}", low=low, high=high)


def _money_lines(plan: Plan) -> dict[str, str]:
    if plan.case.unpriced:
        return {tr("Budget"): plan.case.info.quantity(plan.budget)}
    budget = (money := plan.case.info.money)(plan.budget)
    if plan.theta is not None and plan.base_budget is not None:
        base = money(plan.base_budget)
        budget = tr("{sum} (θ = {t:.4g} × a base of {base})", sum=budget, t=plan.theta, base=base)
    parts = {
        "sites": tr("Cost of sites"),
        "stock": tr("Cost of stock"),
        "links": tr("Cost of links"),
    }
    split = {parts[part]: money(cost) for part, cost in plan.cost_split.items() if cost}
    return {tr("Cost"): money(plan.cost), **split, tr("Budget"): budget}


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
