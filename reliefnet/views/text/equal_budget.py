"""Sentences that compare all the approaches at one budget, and recommend one."""

from collections.abc import Iterable, Iterator, Sequence

from reliefnet.analysis.budget.compare import Contender
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.design.tolerances import SMALL_CHANGE
from reliefnet.i18n.wording import listing, percent, prose, series
from reliefnet.messages import EqualBudget, tr
from reliefnet.views.text.comparison import SAME_SHARE, chance_range, clearly_above
from reliefnet.views.text.delivery import trip
from reliefnet.views.text.figures import approach_name, in_sample
from reliefnet.views.text.risks import risk_of

# Chances closer than this are much the same to a planner, even where the draws tell them apart.
_SLIGHT = 0.02


def advice(contenders: Sequence[Contender]) -> str:
    """The approach to choose: for a history the soonest; else the best, then the nearest."""
    plans = [contender.plan for contender in contenders if contender.plan]
    if not plans or any(p.score.exhaustive and p.cross_validated_chance is None for p in plans):
        return ""
    safest = max(plans, key=lambda plan: plan.chance)
    if soonest := _soonest(plans):
        return tr(EqualBudget.CHOOSE_FOR_SPEED, name=approach_name(soonest))
    if safest.score.exhaustive:
        leaders = _best(plans, "cross_validated_served_share")
        by_share, leaders = len(leaders) < len(plans), _best(leaders, "cross_validated_chance")
    elif by_share := safest.chance == 0:
        leaders = _best(plans, "served_share")
    else:
        leaders = [plan for plan in plans if not clearly_above(safest.score, plan.score)]
    shortest = min(plan.mean_km or 0.0 for plan in leaders)
    nearest = [plan for plan in leaders if (plan.mean_km or 0.0) <= shortest * (1 + _SLIGHT)]
    template = EqualBudget.CHOOSE_FOR_NEED if by_share else EqualBudget.CHOOSE_FOR_CHANCE
    said = [tr(template, n=len(nearest), names=_names(nearest))]
    if len(nearest) < len(leaders):
        distance = trip(nearest[0].mean_km, nearest[0].mean_hours)
        said.append(tr(EqualBudget.NEAREST, trip=distance))
    return prose(said)


def _soonest(plans: Sequence[Plan]) -> Plan | None:
    """For a history, the soonest plan, unless another is quicker or reaches clearly more."""
    plan = next((p for p in plans if APPROACHES[p.settings.approach].late), None)
    if plan is None or not plan.score.exhaustive:
        return None
    quickest = plan.wait.saved >= (1 - SAME_SHARE) * max(other.wait.saved for other in plans)
    as_many = plan.reached_share >= (1 - _SLIGHT) * max(other.reached_share for other in plans)
    return plan if quickest and as_many else None


def speed(contenders: Sequence[Contender]) -> str:
    """The evidence for choosing the soonest plan, if that is the advice."""
    plans = [contender.plan for contender in contenders if contender.plan]
    if len(plans) < 2 or not (soonest := _soonest(plans)):
        return ""
    rival = min((p for p in plans if p is not soonest), key=lambda plan: plan.mean_wait_hours)
    waits = {"own": soonest.mean_wait_hours, "other": rival.mean_wait_hours}
    return tr(EqualBudget.QUICKEST, rival=approach_name(rival), **waits)


def _best(plans: Sequence[Plan], figure: str) -> list[Plan]:
    """The plans whose figure is within `SAME_SHARE` of the highest."""
    top = max(getattr(plan, figure) for plan in plans)
    return [plan for plan in plans if top - getattr(plan, figure) < SAME_SHARE]


def verdict(contenders: Sequence[Contender]) -> str:
    """Which approach is the safest for the money or, for a history, meets the most need."""
    if not (plans := [contender.plan for contender in contenders if contender.plan]):
        return tr(EqualBudget.NO_PLAN)
    best = max(plans, key=lambda plan: plan.chance)
    facts = {"money": plans[0].case.info.money(plans[0].budget), "basis": best.score.basis}
    if best.score.exhaustive:
        if any(plan.cross_validated_chance is None for plan in plans):
            return tr(EqualBudget.IN_SAMPLE, top=best.chance, **facts)
        if len(_best(plans, "cross_validated_served_share")) < len(plans):
            return _serves_most(plans, facts["money"])
        top = max(plan.cross_validated_chance or 0.0 for plan in plans)
        facts["names"] = _names(plan for plan in plans if plan.cross_validated_chance == top)
        return tr(EqualBudget.CROSS_VALIDATED, top=top, **facts)
    if best.chance == 0:
        return tr(EqualBudget.ALWAYS_SHORT, **facts)
    leaders = [plan for plan in plans if not clearly_above(best.score, plan.score)]
    facts |= {"names": _names(leaders), "chances": chance_range([p.chance for p in leaders])}
    if not (others := [plan for plan in plans if plan not in leaders]):
        return tr(EqualBudget.SAFEST, n=len(leaders), **facts)
    second = max(others, key=lambda plan: plan.chance)
    facts |= {"second": percent(second.chance), "rival": approach_name(second)}
    return tr(EqualBudget.SAFEST_AGAINST, n=len(leaders), **facts)


def reasons(contenders: Sequence[Contender]) -> list[str]:
    """Why the approaches differ here, or why they do not."""
    plans = {c.approach: c.plan for c in contenders if c.plan}
    earmarked = [plan for name, plan in plans.items() if APPROACHES[name].rule]
    said = [
        tr("{name} has no plan. {why}", name=APPROACHES[c.approach].label, why=c.obstacle)
        for c in contenders
        if not c.plan
    ]
    if soonest := plans.get("soonest"):
        said.append(tr(EqualBudget.SOONEST, name=approach_name(soonest)))
    said.append(_most_need(list(plans.values())))
    if earmarked and (pooled := plans.get("pooled")):
        how = tr(EqualBudget.POOLING)
        said.append(prose([how, _pooling(pooled, max(earmarked, key=lambda plan: plan.chance))]))
    said += [_mutual_aid(contenders), prose(_promises(earmarked))]
    if plain := plans.get("deterministic"):
        said.append(_no_reserve(plain))
    return [sentence for sentence in said if sentence]


def stopped_sentence(plans: Sequence[Plan]) -> str:
    return tr(EqualBudget.STOPPED, names=series(map(approach_name, plans)))


def _serves_most(plans: Sequence[Plan], money: object) -> str:
    """By the cross-validated figures, since each plan was fitted to the scenarios."""
    share = max(plan.cross_validated_served_share or 0.0 for plan in plans)
    chance = max(plan.cross_validated_chance or 0.0 for plan in plans)
    most = _best(plans, "cross_validated_served_share")
    safest = (plan for plan in plans if plan.cross_validated_chance == chance)
    figures = {"share": share, "chance": chance, "most": _names(most), "safest": _names(safest)}
    return tr(EqualBudget.SERVES_MOST, money=money, **figures)


def _most_need(plans: Sequence[Plan]) -> str:
    if len(plans) < 2 or len(most := _best(plans, "served_share")) > 1:
        return ""
    (best,) = most
    distance = trip(best.mean_km, best.mean_hours)
    share = in_sample(percent(best.served_share), best)
    return tr(EqualBudget.MOST_NEED, names=approach_name(best), share=share, trip=distance)


def _pooling(pooled: Plan, rival: Plan) -> str:
    pair = {"own": percent(pooled.chance), "other": percent(rival.chance), "name": _names([rival])}
    if pooled.score.exhaustive:
        return tr(EqualBudget.POOLING_IN_SAMPLE, pooled=pooled, rival=rival, **pair)
    if clearly_above(rival.score, pooled.score):
        return tr(EqualBudget.POOLING_WORSE, **pair)
    if not clearly_above(pooled.score, rival.score):
        return tr(EqualBudget.POOLING_NO_GAIN, **pair)
    if pooled.chance - rival.chance < _SLIGHT:
        return tr(EqualBudget.POOLING_SLIGHT, **pair)
    return tr(EqualBudget.POOLING_PAYS, **pair)


def _mutual_aid(contenders: Sequence[Contender]) -> str:
    pairs = [(c.plan, c.assigned_chance) for c in contenders if APPROACHES[c.approach].rule]
    known = [(plan, alone) for plan, alone in pairs if plan and alone is not None]
    if not (helped := [(plan, alone) for plan, alone in known if plan.chance - alone >= _SLIGHT]):
        return ""
    plans, alone = zip(*helped, strict=True)
    ranges = {"helped": chance_range([p.chance for p in plans]), "alone": chance_range(alone)}
    return tr(EqualBudget.NEIGHBOURS, names=_names(plans), **ranges)


def _promises(earmarked: Sequence[Plan]) -> Iterator[str]:
    sound = [plan for plan in earmarked if plan.assumption_holds]
    if sound and len(_best(sound, "area_level")) < len(sound):
        levels = [tr("{r:percent} by {name}", r=p.area_level, name=approach_name(p)) for p in sound]
        yield tr(EqualBudget.PROMISES, levels=levels)
    if guaranteed := [plan for plan in sound if plan.guarantee]:
        best = max(guaranteed, key=lambda plan: plan.guarantee or 0.0)
        yield tr(EqualBudget.BEST_GUARANTEE, share=best.guarantee, name=approach_name(best))
    elif sound:
        yield tr(EqualBudget.NO_GUARANTEE)
    if doubtful := [plan for plan in earmarked if not plan.assumption_holds]:
        yield tr(EqualBudget.DOUBTFUL_PROMISES, names=_names(doubtful))


def _no_reserve(plan: Plan) -> str:
    left = plan.budget - plan.cost
    facts = {"risk": risk_of(plan.chance), "basis": plan.score.basis, "units": plan.case.info}
    if left > SMALL_CHANGE * plan.budget:
        return tr(EqualBudget.NO_RESERVE_UNSPENT, left=left, **facts)
    return tr(EqualBudget.NO_RESERVE, **facts)


def _names(plans: Iterable[Plan]) -> str:
    return listing(map(approach_name, plans))
