"""Results in plain words. The text is plain too: whoever shows it must escape it."""

from collections.abc import Sequence

from reliefnet.analysis.stress import StressResult, WhatIf
from reliefnet.analysis.weak_points import Premium
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.views.text.figures import FIGURES
from reliefnet.wording import number, percent


def figure_lines(plan: Plan) -> dict[str, str]:
    """The figures that apply to the plan, by label."""
    info, score = plan.case.info, plan.score
    lines = {"Approach": APPROACHES[plan.settings.approach].label}
    for name, (label, _) in FIGURES.items():
        if (share := getattr(plan, name)) is not None:
            lines[label] = percent(share, 2 if name == "fill_rate" else 1)
            if name == "chance":
                lines[label] += f" ({chance_basis(plan)})"
            elif name != "fill_rate" and not plan.assumption_holds:
                lines[label] += " (its assumption does not hold here)"
    if score.exhaustive:
        lines["Cross-validated chance"] = percent(plan.cross_validated_chance)
    if plan.protected_chance is not None:
        lines["Chance after a loss"] = f"{percent(plan.protected_chance)} {plan.worst_loss}"
    if plan.z is not None:
        lines["Safety factor (z)"] = f"{round(plan.z, 4) + 0.0:.4f}"
    lines["Cost"] = f"{info.money(plan.cost)} ({cost_split(plan)})"
    lines["Budget"] = info.money(plan.budget)
    if plan.theta is not None and plan.base_budget is not None:
        lines["Budget"] += f" (θ = {plan.theta:.4g} × a base of {info.money(plan.base_budget)})"
    if plan.lower_bound is not None:
        lines["Lower bound"] = bound_sentence(plan)
    lines["Search"] = search_sentence(plan)
    return lines


def plan_remarks(plan: Plan) -> str:
    """What a reader would otherwise stumble over or overlook."""
    remarks = [f"The money goes on: {cost_split(plan)}."]
    if plan.lower_bound is not None:
        remarks.append(bound_sentence(plan))
    if plan.guarantee is not None and plan.chance - plan.guarantee > 0.2:
        remarks.append(
            "The guarantee is far below the simulated chance because it counts only the stock "
            "earmarked for each area; in the simulation, one area's spare stock helps another."
        )
    demand = plan.problem.demand
    if (
        demand.scenarios is None
        and 0 < (spread := demand.sd.sum() / (demand.mean.sum() or 1)) < 0.05
    ):
        remarks.append(
            f"These figures take the forecast to be nearly exact (a spread of {percent(spread)}). "
            "Try a wider spread before relying on them."
        )
    return " ".join(remarks)


def chance_basis(plan: Plan) -> str:
    if plan.score.exhaustive:
        return "on the scenarios it was designed on"
    low, high = plan.score.chance_interval
    return f"95% interval {percent(low)} to {percent(high)}"


def cost_split(plan: Plan) -> str:
    parts = {part: cost for part, cost in plan.cost_split.items() if cost > 0}
    shares = (f"{part} {percent(cost / plan.cost)}" for part, cost in parts.items())
    return ", ".join(shares) or "nothing is bought"


def bound_sentence(plan: Plan) -> str:
    assert plan.lower_bound is not None
    money, target = plan.case.info.money, percent(plan.settings.target)
    if plan.cost - plan.lower_bound <= 1e-6 * plan.cost:
        return f"No plan reaches {target} for less."
    return (
        f"No plan reaches {target} for less than {money(plan.lower_bound)}, so at most "
        f"{money(plan.cost - plan.lower_bound)} could still be saved."
    )


def search_sentence(plan: Plan) -> str:
    gap = "" if plan.gap is None else f" It is within {percent(plan.gap, 2)} of the best."
    if plan.status == "time_limit":
        return f"Stopped at the time limit.{gap}"
    if not plan.proven:
        return f"The best plan found, not proven optimal.{gap}"
    return "Proven optimal for this approach at this budget."


def pooled_sentence(plan: Plan, pooled: Plan) -> str:
    """What pooling would give for the money that `plan` has."""
    lead = f"For the same money, a pooled plan has a simulated chance of {percent(pooled.chance)}"
    if plan.score.exhaustive:
        return (
            f"{lead} on the scenarios it was designed on, and "
            f"{percent(pooled.cross_validated_chance)} when cross-validated."
        )
    if pooled.chance <= plan.score.chance_interval[1]:
        return f"{lead}: no real gain over this plan."
    return f"{lead}, against {percent(plan.chance)} here."


def stress_sentence(plan: Plan, what_if: WhatIf, after: StressResult) -> str:
    return (
        f"With {what_if}, the chance that nobody runs short goes from {percent(plan.chance)} to "
        f"{percent(after.chance)}, and the fill rate from {percent(plan.fill_rate)} to "
        f"{percent(after.fill_rate)}."
    )


def worst_served_sentence(outcome: StressResult) -> str:
    if (area := outcome.worst_served) is None:
        return f"No area runs short in any of {outcome.score.basis}."
    equals = int((outcome.areas["fill_rate"] <= area["fill_rate"] + 1e-9).sum()) - 1
    return (
        f"The worst-served area is {area['name']}{f' (level with {equals} more)' if equals else ''}"
        f": it gets {percent(area['fill_rate'], 2)} of its need on average, and runs short "
        f"{percent(area['short_chance'])} of the time."
    )


def premium_sentence(premium: Premium) -> str:
    plain, money = premium.unprotected, premium.protected.case.info.money
    share = f" ({percent(premium.extra_cost / plain.cost)} more)" if plain.cost else ""
    if premium.extra_cost <= 0:
        return "The protection costs nothing extra."
    return (
        f"The protection costs {money(premium.extra_cost)}{share}: a chance of "
        f"{percent(plain.settings.target)} takes {money(premium.protected.cost)} with it, and "
        f"{money(plain.cost)} without."
    )


def with_people(info: CaseInfo, amount: float) -> str:
    """An amount of stock, and the people it stands for if the case says."""
    if info.people_per_unit is None:
        return info.quantity(amount)
    return f"{info.quantity(amount)} ({number(amount * info.people_per_unit)} people)"


def risk_sentence(outcome: StressResult) -> str:
    if outcome.chance == 1:
        return f"As planned, {outcome.score.verdict}. Try a what-if."
    return (
        f"As planned, someone runs short in {percent(round(1 - outcome.chance, 12))} of "
        f"{outcome.score.basis}."
    )


def curve_sentence(plans: Sequence[Plan], level: float = 0.95) -> str:
    """The cheapest point of some curves that is safe, or else the safest."""
    plans = [plan for plan in plans if plan.settings.protected] or plans
    safe = [plan for plan in plans if plan.least_chance >= level]
    plan = min(safe, key=lambda p: p.budget) if safe else max(plans, key=lambda p: p.least_chance)
    lead = (
        f"The cheapest point with a chance of {level:.0%} or more" if safe else "The safest point"
    )
    chance = " ".join(filter(None, [percent(plan.least_chance), plan.worst_loss]))
    if plan.score.exhaustive:
        chance += f" {chance_basis(plan)}"
        if not plan.settings.protected:
            chance += f" ({percent(plan.cross_validated_chance)} cross-validated)"
    return (
        f"{lead} is {plan.case.info.money(plan.budget)}: {chance}, by the "
        f"{APPROACHES[plan.settings.approach].label} approach."
    )
