"""The warnings that go with a plan: time limits, areas left out, unspent money and the like."""

from collections.abc import Iterator

import numpy as np

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.design.tolerances import SMALL_CHANGE, SOLVER_NOISE, TIE
from reliefnet.messages import Caveat, Message, Unspent
from reliefnet.simulation.score import simulate

_FEW_SAMPLES = 1_000
# Stock below this share of mean demand shows that θ multiplies too small a base.
_SCANT = 0.8
# A site is pointed out if its trips are this share as long, and it would serve this share as much.
_MUCH_NEARER, _ABOUT_AS_MUCH = 0.5, 0.99
# Under soonest: if it is this share as far from all need, and would lose this much more stock.
_NEARER, _MORE_DAMAGE = 0.75, 0.02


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
        facts = {"need": need, "share": need / problem.whole_demand.mean.sum()}
        yield (Caveat.ONLY_LATE if approach.late else note)(
            areas=plan.unreached, radius=settings.radius, **facts, units=problem.info
        )
    if approach.by_share and plan.served:
        yield from _passed_over(plan, problem)
    if approach.by_share and plan.served and not settings.protected:
        yield from (_far_for_shelter if approach.late else _far_for_little)(plan, problem)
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
        left = Caveat.UNPLACED if plan.case.unpriced else Caveat.UNSPENT
        yield left(amount=unspent, reason=_why_unspent(plan, problem), units=problem.info)
    if score.exhaustive and settings.protected:
        yield Caveat.LOSS_IN_SAMPLE()
    if not score.exhaustive and settings.samples < _FEW_SAMPLES:
        low, high = score.chance_interval
        yield Caveat.FEW_DRAWS(basis=score.basis, low=low, high=high)
    if approach.pools and settings.sharing == "assigned":
        yield Caveat.SHARING()


def _passed_over(plan: Plan, problem: Problem) -> Iterator[Message]:
    without, mean = plan.without_stock & ~problem.out_of_reach, problem.whole_demand.mean
    late = plan.helped_in_time
    note = Caveat.BELOW_COVER if plan.settings.cover else Caveat.PASSED_OVER
    for template, areas in ((note, without & ~late), (Caveat.MOSTLY_LATE, without & late)):
        if need := mean[areas].sum():
            names = problem.network.areas.names[areas][np.argsort(-mean[areas], kind="stable")]
            yield template(areas=names, need=need, share=need / mean.sum(), units=problem.info)


def _far_for_shelter(plan: Plan, problem: Problem) -> Iterator[Message]:
    """Whether the site nearest to the need is more exposed than that with the largest stock."""
    table, far, mean = plan.scenarios, plan.stock.argmax(), problem.demand.mean
    hours = np.fmin(problem.hours, problem.horizon) @ mean
    near = np.where(problem.closed, np.inf, hours).argmin()
    if table.survival is not None and hours[near] < _NEARER * hours[far]:
        used = table.weights * np.minimum(table.totals, plan.stock.sum())
        lost, names = 1 - used @ table.survival / used.sum(), problem.network.sites.names
        if lost[near] > lost[far] + _MORE_DAMAGE:
            sites = {"far": names[far], "near": names[near]}
            yield Caveat.FAR_FOR_SHELTER(**sites, more=lost[near], less=lost[far])


def _far_for_little(plan: Plan, problem: Problem) -> Iterator[Message]:
    """Whether the largest stock would serve about as much from a site far nearer to the need."""
    network, stock, flow = problem.network, plan.stock, plan.allocation.quantity
    far = int(stock.argmax())
    if not (sent := flow[far] > 0).any() or problem.paid.any():
        return
    trips = network.km[:, sent] @ flow[far, sent] / flow[far].sum()
    near = int(np.where(problem.closed, np.inf, trips).argmin())
    if trips[near] > _MUCH_NEARER * trips[far]:
        return
    money = network.unit_cost[far] * stock[far] + network.fixed_cost[far] * ~problem.must_open[far]
    money += plan.budget - plan.cost - network.fixed_cost[near] * ~plan.allocation.is_open[near]
    price = network.unit_cost[near]
    moved = min(stock[far], money / price) if price and money >= 0 else stock[far] * (money >= 0)
    stock[far], stock[near] = 0.0, min(stock[near] + moved, network.capacity[near])
    share = simulate(stock, problem.reach, plan.scenarios).served / plan.served
    if share >= _ABOUT_AS_MUCH and problem.keeps_cover(stock):
        sites = {"far": network.sites.names[far], "near": network.sites.names[near]}
        yield Caveat.FAR_FOR_LITTLE(**sites, km=trips[far], less=trips[near], share=min(share, 1.0))


def _why_unspent(plan: Plan, problem: Problem) -> Message:
    """Only reasons that the figures show. Without proof, it is just that none was found."""
    approach, need = APPROACHES[plan.settings.approach], problem.demand.mean.sum()
    score = plan.score
    if approach.late:
        return Unspent.NO_SOONER() if plan.proven else Unspent.NOT_FOUND()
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
    if plan.allocation.is_open.sum() >= problem.max_sites:
        return Unspent.MOST_SITES()
    return Unspent.NO_ROOM() if approach.rule else Unspent.NO_SITE()
