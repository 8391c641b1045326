"""Searching for the least spending that reaches a target chance, and saying when none does."""

from collections.abc import Callable

import numpy as np

from reliefnet.demand.draws import Draws
from reliefnet.design.diagnosis.infeasibility import full_stock, group_name
from reliefnet.design.losses import Loss
from reliefnet.design.models.highs import Deadline
from reliefnet.design.problem import PlannerResult, Problem
from reliefnet.errors import ImpossibleError
from reliefnet.simulation.bottlenecks import bottlenecks
from reliefnet.simulation.score import simulate
from reliefnet.wording import listing, percent

_HALVINGS = 12
# A loss is hopeless if it leaves less than this share of the chance, whatever is spent.
_HOPELESS = 0.1


def least_that_reaches(
    attempt: Callable[[float], tuple[float, PlannerResult]],
    target: float,
    low: float,
    high: float,
    best: PlannerResult,
    deadline: Deadline,
) -> PlannerResult:
    """Bisect between `low`, whose chance falls short, and `high`, whose design is `best`."""
    for _ in range(_HALVINGS if low < high else 0):
        if deadline.is_up():
            break
        middle = (low + high) / 2
        chance, design = attempt(middle)
        if chance >= target:
            high, best = middle, design
        else:
            low = middle
    return best


def unreachable(
    problem: Problem, target: float, best: float, draws: Draws, limit: str
) -> ImpossibleError:
    """The error for a target that one approach cannot reach, although the sites could."""
    ideal = simulate(full_stock(problem), problem.reach, draws).chance
    return ImpossibleError(
        f"This approach cannot reach a chance of {percent(target)} at any budget: {limit}. Its "
        f"best is {percent(best)}. Lower the target, or use the pooled approach, which can reach "
        f"{percent(ideal)}."
    )


def require_reachable(
    problem: Problem, target: float | None, draws: Draws, losses: list[Loss]
) -> None:
    """Refuse if the target is missed even with every site open and full.

    Without a target, refuse only a loss that nothing can be done about.
    """
    stock, network = full_stock(problem), problem.network
    chances = [simulate(stock, loss.apply(problem.reach), draws).chance for loss in losses]
    aim = f"reaches a chance of {percent(target)}" if target else "can keep everyone supplied"
    target = target or _HOPELESS * chances[0]
    if min(chances) >= target:
        return
    # Blame a loss only if the target can be reached without it.
    worst = 0 if chances[0] < target else int(np.argmin(chances))
    links = losses[worst].apply(problem.reach)
    group = bottlenecks(stock, links, draws)[0]
    areas = group_name(problem, group.areas)
    if group.sites.any():
        held = problem.info.quantity(stock[group.sites].sum())
        holders = listing(network.sites.names[group.sites])
        cause = f"the sites that reach {areas} ({holders}) hold at most {held}"
        cure = "Lower the target, add capacity or sites there, or widen the rescue radius"
    else:
        only = listing(network.sites.names[problem.reach[:, group.areas].any(axis=1)])
        verb = "reach" if " and " in only else "reaches"
        cause = f"at {problem.radius_km:,g} km only {only} {verb} {areas}"
        others = losses[worst].apply(~problem.closed[:, None] & np.isfinite(network.km))
        nearest = np.where(others, network.km, np.inf).min(axis=0)[group.areas].max()
        cure = "Add a site in reach"
        if np.isfinite(nearest):
            cure += f", or raise the rescue radius to at least {np.ceil(nearest):,.0f} km"
    when = f" {losses[worst].phrase}" if worst else ""
    raise ImpossibleError(
        f"No plan {aim}{when}: {cause}. With every site open and "
        f"full, the best is {percent(chances[worst])}. {cure}."
    )
