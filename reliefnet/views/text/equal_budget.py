"""Sentences that compare all the approaches at one budget, and recommend one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter

from reliefnet.analysis.budget.advice import is_sooner
from reliefnet.analysis.budget.compare import Contender
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.design.tolerances import SMALL_CHANGE
from reliefnet.i18n.wording import listing, percent, prose, series
from reliefnet.messages import Curve, EqualBudget, tr
from reliefnet.views.text.advice import widest_gap
from reliefnet.views.text.comparison import SAME_SHARE, chance_range, clearly_above
from reliefnet.views.text.curves import budget_text, goal_phrase
from reliefnet.views.text.delivery import trip
from reliefnet.views.text.figures import approach_name, known
from reliefnet.views.text.risks import risk_of

# Chances closer than this are much the same to a planner, even where the draws tell them apart.
_SLIGHT = 0.02


def advice(contenders: Sequence[Contender]) -> list[str]:
    """A headline that names the approach to choose, and then the evidence for it.

    For a history that is the soonest; else the best, and of equals the nearest.
    """
    if not (plans := [contender.plan for contender in contenders if contender.plan]):
        return [tr(EqualBudget.NO_PLAN)]
    if soonest := _soonest(plans):
        choice = tr(EqualBudget.CHOOSE_FOR_SPEED, name=approach_name(soonest))
        return [choice, _speed(soonest, plans)]
    safest = max(plans, key=lambda plan: plan.chance)
    fair = all(known(plan, "cross_validated_chance") is not None for plan in plans)
    prefix, said = "cross_validated_" * fair, []
    if safest.score.exhaustive:
        leaders = _best(plans, f"{prefix}served_share")
        by_share, leaders = len(leaders) < len(plans), _best(leaders, f"{prefix}chance")
        said.append(tr(Curve.UNSEEN if fair else Curve.IN_SAMPLE))
    elif by_share := safest.chance == 0:
        leaders = _best(plans, "served_share")
    else:
        leaders = [plan for plan in plans if not clearly_above(safest.score, plan.score)]
        # As on the Plan page, much sooner help is worth a trace of safety.
        quicker = (p for p in plans if p.by_share and p not in leaders and is_sooner(p, safest))
        if quick := max(quicker, key=lambda plan: plan.chance, default=None):
            trips = {"own": trip(quick.mean_km, None), "other": trip(safest.mean_km, None)}
            choice = tr(EqualBudget.CHOOSE_FOR_BOTH, name=approach_name(quick))
            return [choice, _lead([quick], [safest], "chance", ""), tr(EqualBudget.TRIPS, **trips)]
    shortest = min(plan.mean_km or 0.0 for plan in leaders)
    nearest = [plan for plan in leaders if (plan.mean_km or 0.0) <= shortest * (1 + _SLIGHT)]
    if len(nearest) < len(leaders):
        said.append(tr(EqualBudget.NEAREST, trip=trip(nearest[0].mean_km, nearest[0].mean_hours)))
    template = EqualBudget.CHOOSE_FOR_NEED if by_share else EqualBudget.CHOOSE_FOR_CHANCE
    others = [plan for plan in plans if plan not in leaders]
    lead = _lead(nearest, others, "served_share" if by_share else "chance", prefix)
    return [tr(template, n=len(nearest), names=_names(nearest)), lead, *said]


def _soonest(plans: Sequence[Plan]) -> Plan | None:
    """For a history, the soonest plan, unless another is quicker or reaches clearly more."""
    plan = next((p for p in plans if APPROACHES[p.settings.approach].late), None)
    if plan is None or not plan.score.exhaustive:
        return None
    quickest = plan.wait.saved >= (1 - SAME_SHARE) * max(other.wait.saved for other in plans)
    as_many = plan.reached_share >= (1 - _SLIGHT) * max(other.reached_share for other in plans)
    return plan if quickest and as_many else None


def _speed(soonest: Plan, plans: Sequence[Plan]) -> str:
    if len(plans) < 2:
        return ""
    rival = min((p for p in plans if p is not soonest), key=lambda plan: plan.mean_wait_hours)
    hours, other, own = widest_gap(rival, soonest)
    ahead = own > other and percent(own) != percent(other)
    template = EqualBudget.QUICKEST if ahead else EqualBudget.AS_QUICK
    return tr(template, rival=approach_name(rival), hours=hours, own=own, other=other)


def _lead(chosen: Sequence[Plan], others: Sequence[Plan], measure: str, prefix: str) -> str:
    """The figure of the chosen plans, against the best of those that they beat."""
    figure = attrgetter(prefix + measure)
    facts = {"budget": budget_text(chosen[0].case, chosen[0].budget), "goal": goal_phrase(measure)}
    facts["figure"] = chance_range([*map(figure, chosen)])
    if not (rival := max(others, key=figure, default=None)):
        return tr(EqualBudget.FIGURE, **facts)
    return tr(EqualBudget.FIGURE_AGAINST, second=figure(rival), rival=approach_name(rival), **facts)


def _best(plans: Sequence[Plan], figure: str) -> list[Plan]:
    """The plans whose figure is within `SAME_SHARE` of the highest."""
    top = max(getattr(plan, figure) for plan in plans)
    return [plan for plan in plans if top - getattr(plan, figure) < SAME_SHARE]


def obstacles(contenders: Sequence[Contender]) -> list[str]:
    """Why some approaches have no plan. Those with the same reason share a sentence."""
    names = defaultdict[str, list[str]](list)
    for contender in contenders:
        if contender.obstacle:
            names[contender.obstacle.parts()[0]].append(APPROACHES[contender.approach].label)
    return [tr("No plan by {names:list}. {why}", names=n, why=why) for why, n in names.items()]


def reasons(contenders: Sequence[Contender]) -> list[str]:
    """Why the approaches differ here, or why they do not."""
    plans = {c.approach: c.plan for c in contenders if c.plan}
    earmarked = [plan for name, plan in plans.items() if APPROACHES[name].rule]
    said = []
    if soonest := plans.get("soonest"):
        said.append(tr(EqualBudget.SOONEST, name=approach_name(soonest)))
    if earmarked and (pooled := plans.get("pooled")):
        how = tr(EqualBudget.POOLING)
        said.append(prose([how, _pooling(pooled, max(earmarked, key=lambda plan: plan.chance))]))
    said += [_mutual_aid(contenders), prose(_promises(earmarked))]
    if plain := plans.get("deterministic"):
        said.append(_no_reserve(plain))
    return [sentence for sentence in said if sentence]


def stopped_sentence(plans: Sequence[Plan]) -> str:
    return tr(EqualBudget.STOPPED, names=series(map(approach_name, plans)))


def _pooling(pooled: Plan, rival: Plan) -> str:
    """Nothing for a history: pooling always looks better on it, and the table is fairer."""
    pair = {"own": percent(pooled.chance), "other": percent(rival.chance), "name": _names([rival])}
    if pooled.score.exhaustive:
        return ""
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
