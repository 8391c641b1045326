"""All approaches at equal money. Every sentence is said only where the figures show it."""

from collections.abc import Sequence

import pandas as pd

from reliefnet.analysis.compare import Contender
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.views.text.comparison import NOT_APPLICABLE, chance_range, clearly_above, promise
from reliefnet.views.text.figures import FIGURES
from reliefnet.wording import listing, percent

# Chances closer than this are much the same to a planner, even where the draws tell them apart.
_SLIGHT = 0.02


def contest_table(contenders: Sequence[Contender]) -> pd.DataFrame:
    """A row of text for each approach."""
    label = {name: text for name, (text, _) in FIGURES.items()}
    rows: dict[str, dict[str, str]] = {}
    for contender in contenders:
        row = rows[APPROACHES[contender.approach].label] = {}
        if (plan := contender.plan) is None:
            continue
        fitted = " (on the design scenarios)" if plan.score.exhaustive else ""
        row[label["chance"] + fitted] = percent(plan.chance)
        if fitted:
            row["Cross-validated chance"] = percent(plan.cross_validated_chance)
        if plan.settings.sharing == "reach":
            row[f"If only assigned sites help{fitted}"] = percent(contender.assigned_chance)
        row[label["fill_rate"]] = percent(plan.fill_rate, 2)
        row |= {label[name]: promise(plan, name, "†") for name in ("area_level", "guarantee")}
        row["Open sites"] = f"{plan.allocation.is_open.sum():,}"
        spent, unit = plan.case.info.money_figure(plan.cost, plan.budget)
        row[f"Spent ({unit})"] = spent
    table = pd.DataFrame(list(rows.values()), list(rows))
    return table.fillna(dict.fromkeys(table.columns[:1], "no plan")).fillna(NOT_APPLICABLE)


def contest_verdict(contenders: Sequence[Contender]) -> str:
    plans = [contender.plan for contender in contenders if contender.plan]
    if not plans:
        return "No approach has a plan for this money."
    lead, best = f"For {plans[0].case.info.money(plans[0].budget)}", max(plans, key=_chance)
    if best.score.exhaustive:
        if any(plan.cross_validated_chance is None for plan in plans):
            return (
                f"{lead}, the highest chance is {percent(best.chance)}, but only on the scenarios "
                "that the plans were designed on: not all could be cross-validated."
            )
        top = max(plan.cross_validated_chance or 0.0 for plan in plans)
        leaders = [plan for plan in plans if plan.cross_validated_chance == top]
        return (
            f"{lead}, the highest cross-validated chance that nobody runs short is "
            f"{percent(top)}, by {_labels(leaders)}. It rests on {best.score.basis} alone."
        )
    leaders = [plan for plan in plans if not clearly_above(best.score, plan.score)]
    if best.chance == 0:
        return f"{lead}, someone runs short in all of {best.score.basis}, whatever the approach."
    verb = "is the safest" if len(leaders) == 1 else "are about equally safe"
    sentence = (
        f"{lead}, {_labels(leaders)} {verb}: nobody runs short in "
        f"{chance_range([plan.chance for plan in leaders])} of {best.score.basis}"
    )
    if others := [plan for plan in plans if plan not in leaders]:
        second = max(others, key=_chance)
        sentence += f", against {percent(second.chance)} for {_labels([second])}"
    return sentence + "."


def reasons(contenders: Sequence[Contender]) -> list[str]:
    """Why the approaches differ here, or why they do not."""
    plans = {c.approach: c.plan for c in contenders if c.plan}
    earmarked = [plan for name, plan in plans.items() if APPROACHES[name].rule]
    sentences = [
        f"{APPROACHES[c.approach].label} has no plan. {c.obstacle}"
        for c in contenders
        if not c.plan
    ]
    if earmarked and (pooled := plans.get("pooled")):
        sentences.append(_pooling(pooled, max(earmarked, key=_chance)))
    sentences += [_neighbours(contenders), _promises(earmarked)]
    if plain := plans.get("deterministic"):
        sentences.append(_no_reserve(plain))
    return [sentence for sentence in sentences if sentence]


def _pooling(pooled: Plan, rival: Plan) -> str:
    how = "Pooled keeps one shared reserve, where the others set stock aside for each area."
    against = f"{percent(pooled.chance)} against {percent(rival.chance)} for {_labels([rival])}"
    if pooled.score.exhaustive:
        return (
            f"{how} On the scenarios they were designed on, that gives {against}, which flatters "
            f"both. Cross-validated, it is {percent(pooled.cross_validated_chance)} against "
            f"{percent(rival.cross_validated_chance)}."
        )
    if clearly_above(rival.score, pooled.score):
        return f"{how} Here it does worse: {against}."
    if not clearly_above(pooled.score, rival.score):
        return f"{how} At this money that brings no clear gain: {against}."
    if pooled.chance - rival.chance < _SLIGHT:
        return f"{how} Here the gain is slight: {against}."
    return f"{how} Here that pays: {against}."


def _neighbours(contenders: Sequence[Contender]) -> str:
    pairs = [
        (c.plan, c.assigned_chance)
        for c in contenders
        if c.plan and c.assigned_chance is not None and APPROACHES[c.approach].rule
    ]
    helped = [(plan, alone) for plan, alone in pairs if plan.chance - alone >= _SLIGHT]
    if not helped:
        return ""
    return (
        f"With {_labels([plan for plan, _ in helped])}, some of the safety comes from neighbours "
        "helping each other. If only the assigned sites may help, the chance falls from "
        f"{chance_range([plan.chance for plan, _ in helped])} to "
        f"{chance_range([alone for _, alone in helped])}. "
        "A pooled plan assigns every link it may use, so it always counts on such help."
    )


def _promises(earmarked: Sequence[Plan]) -> str:
    sound = [plan for plan in earmarked if plan.assumption_holds]
    sentences = []
    if len({percent(plan.area_level) for plan in sound}) > 1:
        levels = listing(f"{percent(plan.area_level)} by {_labels([plan])}" for plan in sound)
        sentences.append(
            f"What can be promised depends on what is assumed about demand: each area is promised "
            f"{levels}."
        )
    if sound:
        best = max(sound, key=lambda plan: plan.guarantee or 0.0)
        sentences.append(
            f"The best guarantee for all areas at once is {percent(best.guarantee)}, by "
            f"{_labels([best])}."
            if best.guarantee
            else "No promise that holds here is strong enough to guarantee anything for all areas "
            "at once."
        )
    if doubtful := [plan for plan in earmarked if not plan.assumption_holds]:
        sentences.append(
            f"The promises of {_labels(doubtful)} (†) cannot be relied on: they assume another "
            "kind of demand than was tested."
        )
    return " ".join(sentences)


def _no_reserve(plan: Plan) -> str:
    left = plan.budget - plan.cost
    unspent = f", leaves {plan.case.info.money(left)} unspent," if left > 1e-3 * plan.budget else ""
    return (
        f"Deterministic buys no more than mean demand{unspent} and has someone running short in "
        f"{percent(round(1 - plan.chance, 12))} of {plan.score.basis}."
    )


def _chance(plan: Plan) -> float:
    return plan.chance


def _labels(plans: Sequence[Plan]) -> str:
    return listing(APPROACHES[plan.settings.approach].label for plan in plans)
