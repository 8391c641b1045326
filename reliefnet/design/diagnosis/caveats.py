"""What a reader must know before acting on a plan's figures."""

from collections.abc import Iterator

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.messages import Caveat, Message, Unspent

_FEW_SAMPLES = 1_000
# Stock below this share of mean demand shows that θ multiplies too small a base.
_SCANT = 0.8
# Less than this share of the budget is not worth calling unspent.
_SMALL_CHANGE = 1e-3


def caveats(plan: Plan, problem: Problem) -> Iterator[Message]:
    settings, demand, score = plan.settings, problem.demand, plan.score
    approach, seconds = APPROACHES[settings.approach], settings.time_limit
    yield from demand.notes
    if plan.status == "time_limit" and plan.gap:
        yield Caveat.TIME_LIMIT_GAP(seconds=seconds, gap=plan.gap)
    elif plan.status == "time_limit":
        yield Caveat.TIME_LIMIT(seconds=seconds)
    if approach.rule and not plan.assumption_holds:
        shape = Caveat.TABLE() if demand.scenarios else demand.shape
        yield Caveat.ASSUMPTION(
            approach=approach.name, assumption=approach.rule.assumes, shape=shape
        )
    by_theta = settings.budget is None and settings.target is None
    if by_theta and approach.rule and plan.stock.sum() < _SCANT * demand.mean.sum():
        yield Caveat.SCANT(share=plan.stock.sum() / demand.mean.sum())
    if (unspent := plan.budget - plan.cost) > _SMALL_CHANGE * plan.budget:
        reason = Unspent.MEAN_ONLY if settings.approach == "deterministic" else Unspent.NO_GAIN
        if approach.rule:
            reason = Unspent.NO_SPREAD if plan.z is None else Unspent.NO_ROOM
        yield Caveat.UNSPENT(amount=unspent, reason=reason(), units=problem.info)
    if score.exhaustive and plan.cross_validated_chance is None:
        yield Caveat.NOT_VALIDATED()
    if score.exhaustive and settings.protected:
        yield Caveat.LOSS_IN_SAMPLE()
    if not score.exhaustive and settings.samples < _FEW_SAMPLES:
        low, high = score.chance_interval
        yield Caveat.FEW_DRAWS(basis=score.basis, low=low, high=high)
    if settings.approach == "pooled" and settings.sharing == "assigned":
        yield Caveat.SHARING()
