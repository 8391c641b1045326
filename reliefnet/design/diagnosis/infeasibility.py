"""Detect infeasible requests, such as too small a budget, and raise errors that say what to do."""

import math

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.problem import Problem
from reliefnet.errors import ImpossibleError
from reliefnet.messages import Group, Infeasible, Message, Unreachable
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.flow import Supply
from reliefnet.simulation.score import bottlenecks, simulate, worst_loss

# A loss is hopeless if it leaves less than this share of the chance, whatever is spent.
_HOPELESS = 0.1


def require_reach(problem: Problem) -> None:
    """Raise an `ImpossibleError` if a required area has no site within the radius.

    If none is required, some area with a need must have one.
    """
    names, shut, needy = problem.network.areas.names, problem.closed.any(), problem.demand.high > 0
    if problem.as_planned.late:
        if needy.any() and not problem.in_time[:, needy].any():
            raise ImpossibleError(Infeasible.HORIZON(hours=problem.horizon))
        return
    asked = problem.required if problem.reach[:, needy].any() else needy
    nearest = np.where(asked, problem.nearest, 0.0)
    rest = [Infeasible.PLAN_THE_REST()] if problem.reach[:, needy].any() else []
    if np.isinf(nearest).any():
        cure = (Infeasible.ADD_ROUTE_OR_REOPEN if shut else Infeasible.ADD_ROUTE)()
        raise ImpossibleError(
            Infeasible.NO_ROUTE(areas=names[np.isinf(nearest)], cure=[cure, *rest])
        )
    beyond = [j for j in np.argsort(-nearest, kind="stable") if nearest[j] > problem.radius]
    if beyond:
        far = {names[j]: problem.in_units(nearest[j]) for j in beyond}
        causes = [Infeasible.NEAREST(area=area, length=length) for area, length in far.items()]
        least = problem.in_units(math.ceil(max(nearest)))
        cures = [(Infeasible.WIDEN_OR_REOPEN if shut else Infeasible.WIDEN)(radius=least), *rest]
        radius = problem.settings.radius
        raise ImpossibleError(Infeasible.RADIUS(radius=radius, causes=causes, cure=cures))


def require_reachable(problem: Problem, settings: Settings, losses: list[Scenarios]) -> None:
    """Raise an `ImpossibleError` if the target is missed even with every site open and full.

    Without a target, refuse only a loss that nothing can be done about.
    """
    stock, loss, target = problem.full_stock, losses[0], settings.target
    if APPROACHES[settings.approach].by_share:
        best, loss = worst_loss(stock, problem.as_planned.reach, losses, "served_share")
        if target and best < target:
            raise ImpossibleError(Unreachable.SHARE(target=target, best=best, loss=loss.loss))
        return
    best = simulate(stock, problem.reach, loss).chance
    least = target or _HOPELESS * best
    # Blame a loss only if the target can be reached without it.
    if best >= least and len(losses) > 1:
        best, loss = worst_loss(stock, problem.reach, losses)
    if best >= least:
        return
    cause, cure = _bottleneck(problem, loss)
    template = Unreachable.TARGET if loss is losses[0] else Unreachable.AFTER_LOSS
    values = {"target": target, "loss": loss.loss, "cause": cause, "best": best, "cure": cure}
    raise ImpossibleError((template if target else Unreachable.LOSS)(**values))


def _bottleneck(problem: Problem, loss: Scenarios) -> tuple[Message, Message]:
    """The minimum cut that full sites fail most often, and its cure."""
    stock, network = problem.full_stock, problem.network
    group = bottlenecks(stock, problem.reach, loss)[0]
    areas, names = group_name(problem, group.areas), network.sites.names
    if group.sites.any() and np.isinf(network.capacity[group.sites]).any():
        return Unreachable.DESTROYED(areas=areas, sites=names[group.sites]), Unreachable.ADD_SPARE()
    if group.sites.any():
        held, sites = stock[group.sites].sum(), names[group.sites]
        cause = Unreachable.FULL(areas=areas, sites=sites, held=held, units=problem.info)
        return cause, Unreachable.ADD_CAPACITY()
    only = names[problem.reach[:, group.areas].any(axis=1)]
    cause = Unreachable.ONLY(radius=problem.settings.radius, sites=only, n=len(only), areas=areas)
    others = loss.links(~problem.closed[:, None] & np.isfinite(network.km))
    least = np.ceil(np.where(others, problem.length, np.inf).min(axis=0)[group.areas].max())
    widen = Unreachable.WIDEN(radius=problem.in_units(least))
    return cause, widen if np.isfinite(least) else Unreachable.ADD_SITE()


def out_of_sites(problem: Problem) -> ImpossibleError:
    """The error for a target that the sites could reach, but not so few of them."""
    target = problem.settings.target
    return ImpossibleError(Unreachable.FEW_SITES(n=problem.max_sites, target=target))


def unreachable(
    problem: Problem, target: float, best: float, scenarios: Scenarios, cause: Message
) -> ImpossibleError:
    """The error for a target that one approach cannot reach, although the sites could."""
    ideal = simulate(problem.full_stock, problem.reach, scenarios).chance
    reason = Unreachable.BY_APPROACH(target=target, cause=cause, best=best, ideal=ideal)
    return ImpossibleError(reason)


def capacity_shortfall(problem: Problem, need: Floats) -> ImpossibleError:
    """The groups that violate Hall's condition for `need` even with full sites, and by how much."""
    stock, causes = problem.full_stock, []
    for group in Supply(problem.reach, stock).short_groups(need[None])[0][:3]:
        sites = problem.reach[:, group].any(axis=1)
        asked, held = need[group].sum(), stock[sites].sum()
        names = {
            "areas": group_name(problem, group & (need > 0)),
            "sites": problem.network.sites.names[sites],
        }
        amounts = {"need": asked, "held": held, "missing": asked - held}
        causes.append(Infeasible.GROUP_CAPACITY(**names, **amounts, units=problem.info))
    return ImpossibleError(Infeasible.CAPACITY(causes=causes))


def budget_too_small(
    problem: Problem, budget: float, least: float, why: Message
) -> ImpossibleError:
    reason = Infeasible.BUDGET(budget=budget, least=least, purpose=why, units=problem.info)
    return ImpossibleError(reason)


def group_name(problem: Problem, group: Mask) -> list[Message | str]:
    """A group of areas in few items: whole regions by name, and then single areas."""
    areas = problem.network.areas
    if group.all() and len(areas) > 1:
        return [Group.ALL_AREAS()]
    whole = [
        region
        for region in problem.network.regions
        if group[inside := areas.regions == region].all() and inside.sum() > 1
    ]
    rest = areas.names[group & ~np.isin(areas.regions, np.array(whole, dtype=object))]
    return [*(Group.REGION(region=region) for region in whole), *rest]
