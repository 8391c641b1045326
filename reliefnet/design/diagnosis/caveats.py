"""The warnings that go with a plan: time limits, areas left out, unspent money and the like."""

from collections.abc import Iterator

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.design.tolerances import SMALL_CHANGE, SOLVER_NOISE, TIE
from reliefnet.messages import Caveat, Message, Unspent

_FEW_SAMPLES = 1_000
# Stock below this share of mean demand shows that θ multiplies too small a base.
_SCANT = 0.8


def caveats(plan: Plan, problem: Problem) -> Iterator[Message]:
    settings, demand, score = plan.settings, problem.demand, plan.score
    approach, seconds = APPROACHES[settings.approach], settings.time_limit
    yield from demand.notes
    if plan.status == "time_limit" and plan.gap:
        yield Caveat.TIME_LIMIT_GAP(seconds=seconds, gap=plan.gap_note)
    elif plan.status == "time_limit":
        yield Caveat.TIME_LIMIT(seconds=seconds)
    if need := problem.whole_demand.mean[problem.out_of_reach].sum():
        note = Caveat.LEFT_OUT if demand.left_out else Caveat.OUT_OF_REACH
        share = need / problem.whole_demand.mean.sum()
        yield note(
            areas=plan.unreached, km=settings.radius_km, need=need, share=share, units=problem.info
        )
    passed_over = plan.without_stock & ~problem.out_of_reach
    if approach.by_share and plan.served and (need := demand.mean[passed_over].sum()):
        areas = problem.network.areas.names[passed_over]
        share = need / problem.whole_demand.mean.sum()
        yield Caveat.NEVER_SERVED(areas=areas, need=need, share=share, units=problem.info)
    if demand.scenarios and demand.scenarios.survival is not None and not approach.pools:
        yield (Caveat.DAMAGED_PROMISES if approach.rule else Caveat.DAMAGE)(approach=approach.name)
    elif approach.rule and not plan.assumption_holds:
        shape = Caveat.TABLE() if demand.scenarios else demand.shape
        yield Caveat.ASSUMPTION(
            approach=approach.name, assumption=approach.rule.assumes, shape=shape
        )
    by_theta = settings.budget is None and settings.target is None
    if by_theta and approach.rule and plan.stock.sum() < _SCANT * demand.mean.sum():
        yield Caveat.SCANT(share=plan.stock.sum() / demand.mean.sum())
    if (unspent := plan.budget - plan.cost) > SMALL_CHANGE * plan.budget:
        yield Caveat.UNSPENT(amount=unspent, reason=_why_unspent(plan, problem), units=problem.info)
    if score.exhaustive and settings.protected:
        yield Caveat.LOSS_IN_SAMPLE()
    if not score.exhaustive and settings.samples < _FEW_SAMPLES:
        low, high = score.chance_interval
        yield Caveat.FEW_DRAWS(basis=score.basis, low=low, high=high)
    if approach.pools and settings.sharing == "assigned":
        yield Caveat.SHARING()


def _why_unspent(plan: Plan, problem: Problem) -> Message:
    """Only reasons that the figures show. Without proof, it is just that none was found."""
    approach, need = APPROACHES[plan.settings.approach], problem.demand.mean.sum()
    score = plan.score
    if approach.rule and plan.z is None:
        return Unspent.NO_SPREAD()
    if not approach.pools and not approach.rule and plan.stock.sum() >= need * (1 - SOLVER_NOISE):
        return Unspent.MEAN_ONLY()
    if approach.pools and plan.least_chance == 1:
        met = Unspent.ALL_MET_NEARBY if approach.by_share else Unspent.ALL_MET
        return (met if score.exhaustive else Unspent.ALL_MET_ON_DRAWS)(basis=score.basis)
    least = problem.least_shortage([plan.scenarios])
    if not approach.rule and 0 < score.mean_shortage <= least + TIE * need:
        return Unspent.NO_MORE() if plan.scenarios.survival is None else Unspent.DESTROYED()
    # Of a pooled or protected plan, it is not the number served that is proven.
    if not plan.proven or plan.settings.protected or (approach.pools and not approach.by_share):
        return Unspent.NOT_FOUND()
    return Unspent.NO_ROOM() if approach.rule else Unspent.NO_SITE()
