"""Find a stock plan's weak points: the costliest warehouses to lose, and where stock runs short."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.analysis.risk.routes import Routes
from reliefnet.cache.memory import memoize
from reliefnet.cache.plans import plan_for
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.diagnosis.infeasibility import group_name
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import listing
from reliefnet.messages import Group
from reliefnet.simulation.score import Score, bottlenecks, simulate
from reliefnet.simulation.transport import Wait

EXTRA = 100.0
# A site with less room than this is full.
_LEAST_ROOM = 0.1


def is_timed(plan: Plan) -> bool:
    """Whether the plan's goal is a short wait."""
    return APPROACHES[plan.settings.approach].late


@memoize(64)
def without_site(plan: Plan, site: int) -> tuple[Score, Wait | None]:
    """How the plan fares once a site is lost. The wait is worked out only if that is the goal."""
    stock = plan.stock * (np.arange(len(plan.stock)) != site)
    wait = Routes.of(plan).wait(stock, plan.all_scenarios) if is_timed(plan) else None
    return simulate(stock, plan.usable, plan.scenarios), wait


def site_losses(plan: Plan) -> pd.DataFrame:
    """The open sites, the most harmful loss first, by the plan's own measure.

    `stranded` names the areas that no other stocked site could then reach within the radius.
    """
    table = _site_losses(plan)
    return table.assign(stranded=[listing(names) for names in table["stranded"]])


@memoize(8)
def _site_losses(plan: Plan) -> pd.DataFrame:
    network, helpers = plan.case.network, plan.usable & (plan.stock > 0)[:, None]
    rows = []
    for site in np.flatnonzero(plan.allocation.is_open):
        score, wait = without_site(plan, int(site))
        alone = helpers[site] & (helpers.sum(axis=0) == 1)
        name, stranded = network.sites.names[site], group_name(plan.problem, alone)
        figures = score.chance, score.fill_rate, stranded, score.served_share
        rows.append((name, plan.stock[site], *figures, *([wait.mean_hours] if wait else [])))
    columns = ["name", "stock", "chance", "fill_rate", "stranded", "served_share"]
    columns += ["mean_wait_hours"] * (timed := is_timed(plan))
    harm = columns[-1] if plan.by_share else "fill_rate"
    return pd.DataFrame(rows, columns=columns).sort_values(
        [harm, "chance", "name"], ascending=[not timed, True, True], ignore_index=True
    )


def best_additions(plan: Plan) -> pd.DataFrame:
    """What `EXTRA` more units would do at each open site with room for them, the best first.

    Where the goal is a short wait, `hours_saved` is the waiting that each of them saves.
    """
    network, usable, scenarios = plan.case.network, plan.usable, plan.scenarios
    room = np.minimum(network.capacity - plan.stock, EXTRA) * plan.allocation.is_open
    rows, hours_saved = [], []
    for site in np.flatnonzero(room > _LEAST_ROOM):
        stock = plan.stock + room * (np.arange(len(room)) == site)
        score = simulate(stock, usable, scenarios)
        if is_timed(plan):
            wait = Routes.of(plan).wait(stock, plan.all_scenarios)
            hours_saved.append(round((wait.saved - plan.wait.saved) * wait.need / room[site], 6))
        saved = round(plan.score.mean_shortage - score.mean_shortage, 9)
        cost = room[site] * network.unit_cost[site]
        rows.append((network.sites.names[site], room[site], cost, score.chance, saved))
    table = pd.DataFrame(rows, columns=["name", "added", "cost", "chance", "shortage_avoided"])
    order = ["hours_saved" if is_timed(plan) else "chance", "shortage_avoided", "cost", "name"]
    if is_timed(plan):
        table["hours_saved"] = np.array(hours_saved, float)
    return table.sort_values(order, ascending=[False, False, True, True], ignore_index=True)


def tightest_groups(plan: Plan) -> pd.DataFrame:
    """The groups of areas that outgrow their sites most often: areas, sites, stock, frequency."""
    names, problem = plan.case.network.sites.names, plan.problem
    rows = [
        (
            listing(group_name(problem, group.areas)),
            listing(names[group.sites], 12) or str(Group.NO_SITE()),
            plan.stock[group.sites].sum(),
            group.frequency,
        )
        for group in bottlenecks(plan.stock, plan.usable, plan.scenarios)
    ]
    return pd.DataFrame(rows, columns=["areas", "sites", "stock", "frequency"])


@dataclass(frozen=True)
class Premium:
    """The plans with and without protection: for one target or, if the goal is time, one budget."""

    protected: Plan
    unprotected: Plan

    @property
    def extra_cost(self) -> float:
        return self.protected.cost - self.unprotected.cost


def premium(plan: Plan) -> Premium:
    """What the plan's protection costs."""
    case, settings = plan.case.unedited(), plan.settings
    if settings.target is None and is_timed(plan):
        settings = settings.replace(budget=plan.budget)
    elif settings.target is None:
        # A budget may buy more than its chance needs, and that surplus is not protection.
        reached = plan.protected_served_share or plan.least_chance
        settings = settings.replace(target=min(max(reached, 0.01), 0.99))
        plan = plan_for(case, settings)
    return Premium(plan, plan_for(case, settings.replace(survive=0, self_sufficient=())))
