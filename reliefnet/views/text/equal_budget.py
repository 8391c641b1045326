"""All approaches at equal money. Every sentence is said only where the figures show it."""

from collections.abc import Iterable, Iterator, Sequence

from reliefnet.analysis.compare import Contender
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.messages import tr, trn
from reliefnet.views.text.comparison import chance_range, clearly_above
from reliefnet.views.text.figures import approach_name
from reliefnet.views.text.risks import risk_of
from reliefnet.wording import listing, percent

# Chances closer than this are much the same to a planner, even where the draws tell them apart.
_SLIGHT = 0.02
# A smaller share of the budget left over is not worth a mention.
_UNSPENT = 1e-3


def verdict(contenders: Sequence[Contender]) -> str:
    """Which approach is the safest for the money."""
    if not (plans := [contender.plan for contender in contenders if contender.plan]):
        return tr("No approach has a plan for this money.")
    best = max(plans, key=lambda plan: plan.chance)
    facts = {"money": plans[0].case.info.money(plans[0].budget), "basis": best.score.basis}
    if best.score.exhaustive:
        if any(plan.cross_validated_chance is None for plan in plans):
            return tr(
                """For {money}, the highest chance is {top:percent}, but only on the scenarios that
                the plans were designed on: not all could be cross-validated.""",
                top=best.chance,
                **facts,
            )
        top = max(plan.cross_validated_chance or 0.0 for plan in plans)
        facts["names"] = _names(plan for plan in plans if plan.cross_validated_chance == top)
        return tr(
            """For {money}, the highest cross-validated chance that nobody runs short is
            {top:percent}, by {names}. It rests on {basis} alone.""",
            top=top,
            **facts,
        )
    if best.chance == 0:
        return tr(
            "For {money}, someone runs short in all of {basis}, whatever the approach.", **facts
        )
    leaders = [plan for plan in plans if not clearly_above(best.score, plan.score)]
    facts |= {"names": _names(leaders), "chances": chance_range([p.chance for p in leaders])}
    if not (others := [plan for plan in plans if plan not in leaders]):
        return trn(
            "For {money}, {names} is the safest: nobody runs short in {chances} of {basis}.",
            """For {money}, {names} are about equally safe: nobody runs short in {chances} of
            {basis}.""",
            n=len(leaders),
            **facts,
        )
    second = max(others, key=lambda plan: plan.chance)
    facts |= {"second": percent(second.chance), "rival": approach_name(second)}
    return trn(
        """For {money}, {names} is the safest: nobody runs short in {chances} of {basis}, against
        {second} for {rival}.""",
        """For {money}, {names} are about equally safe: nobody runs short in {chances} of {basis},
        against {second} for {rival}.""",
        n=len(leaders),
        **facts,
    )


def reasons(contenders: Sequence[Contender]) -> list[str]:
    """Why the approaches differ here, or why they do not."""
    plans = {c.approach: c.plan for c in contenders if c.plan}
    earmarked = [plan for name, plan in plans.items() if APPROACHES[name].rule]
    said = [
        tr("{name} has no plan. {why}", name=APPROACHES[c.approach].label, why=c.obstacle)
        for c in contenders
        if not c.plan
    ]
    if earmarked and (pooled := plans.get("pooled")):
        how = tr("Pooled keeps one shared reserve, where the others set stock aside for each area.")
        said.append(f"{how} {_pooling(pooled, max(earmarked, key=lambda plan: plan.chance))}")
    said += [_neighbours(contenders), " ".join(_promises(earmarked))]
    if plain := plans.get("deterministic"):
        said.append(_no_reserve(plain))
    return [sentence for sentence in said if sentence]


def stopped_sentence(plans: Sequence[Plan]) -> str:
    names = ", ".join(map(approach_name, plans))
    return tr("Stopped at the time limit, and might do better with more: {names}.", names=names)


def _pooling(pooled: Plan, rival: Plan) -> str:
    pair = {"own": percent(pooled.chance), "other": percent(rival.chance), "name": _names([rival])}
    if pooled.score.exhaustive:
        return tr(
            """On the scenarios they were designed on, that gives {own} against {other} for {name},
            which flatters both. Cross-validated, it is {pooled.cross_validated_chance:percent}
            against {rival.cross_validated_chance:percent}.""",
            pooled=pooled,
            rival=rival,
            **pair,
        )
    if clearly_above(rival.score, pooled.score):
        return tr("Here it does worse: {own} against {other} for {name}.", **pair)
    if not clearly_above(pooled.score, rival.score):
        return tr(
            "At this money that brings no clear gain: {own} against {other} for {name}.", **pair
        )
    if pooled.chance - rival.chance < _SLIGHT:
        return tr("Here the gain is slight: {own} against {other} for {name}.", **pair)
    return tr("Here that pays: {own} against {other} for {name}.", **pair)


def _neighbours(contenders: Sequence[Contender]) -> str:
    pairs = [
        (c.plan, c.assigned_chance)
        for c in contenders
        if c.plan and c.assigned_chance is not None and APPROACHES[c.approach].rule
    ]
    if not (helped := [(plan, alone) for plan, alone in pairs if plan.chance - alone >= _SLIGHT]):
        return ""
    return tr(
        """With {names}, some of the safety comes from neighbours helping each other. If only the
        assigned sites may help, the chance falls from {helped} to {alone}. A pooled plan assigns
        every link it may use, so it always counts on such help.""",
        names=_names(plan for plan, _ in helped),
        helped=chance_range([plan.chance for plan, _ in helped]),
        alone=chance_range([alone for _, alone in helped]),
    )


def _promises(earmarked: Sequence[Plan]) -> Iterator[str]:
    sound = [plan for plan in earmarked if plan.assumption_holds]
    if len({percent(plan.area_level) for plan in sound}) > 1:
        levels = [tr("{r:percent} by {name}", r=p.area_level, name=approach_name(p)) for p in sound]
        yield tr(
            """What can be promised depends on what is assumed about demand: each area is promised
            {levels:list}.""",
            levels=levels,
        )
    if guaranteed := [plan for plan in sound if plan.guarantee]:
        best = max(guaranteed, key=lambda plan: plan.guarantee or 0.0)
        top = {"share": best.guarantee, "name": approach_name(best)}
        yield tr("The best guarantee for all areas at once is {share:percent}, by {name}.", **top)
    elif sound:
        yield tr("""No promise that holds here is strong enough to guarantee anything for all areas
            at once.""")
    if doubtful := [plan for plan in earmarked if not plan.assumption_holds]:
        yield tr(
            """The promises of {names} (†) cannot be relied on: they assume another kind of demand
            than was tested.""",
            names=_names(doubtful),
        )


def _no_reserve(plan: Plan) -> str:
    left = plan.budget - plan.cost
    facts = {"risk": risk_of(plan.chance), "basis": plan.score.basis, "units": plan.case.info}
    if left > _UNSPENT * plan.budget:
        return tr(
            """Deterministic buys no more than mean demand, leaves {left:money} unspent, and has
            someone running short in {risk:percent} of {basis}.""",
            left=left,
            **facts,
        )
    return tr(
        """Deterministic buys no more than mean demand and has someone running short in
        {risk:percent} of {basis}.""",
        **facts,
    )


def _names(plans: Iterable[Plan]) -> str:
    return listing(map(approach_name, plans))
