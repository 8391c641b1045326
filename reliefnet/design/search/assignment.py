"""Who serves whom: turning chosen sites into a allocation, with ties broken by least package-km."""

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.design.models.highs import Program, SolverResult
from reliefnet.design.models.p2 import (
    site_model,
    stock_model,
    with_cheapest_then_nearest,
    with_earmarks,
)
from reliefnet.design.problem import Allocation, Problem, SiteSelection
from reliefnet.design.search.coverage import Earmarks
from reliefnet.design.search.sites import TIE, SiteSearch, add_group_rows, read_choice
from reliefnet.design.search.stock import StockProgram, StockSolution
from reliefnet.errors import SolverError
from reliefnet.simulation.flow import Supply

# Beyond these, a tie between sets of sites goes to the best one found.
_MOST_TIE_PAIRS = 5_000
_MOST_TIE_NODES = 500


def earmark(problem: Problem, choice: SiteSelection, need: Floats) -> Allocation:
    """Keep `need` for each area at the chosen sites: least cost first, then least package-km."""
    links = choice.links(problem)

    def build() -> object:
        m = with_earmarks(
            stock_model(problem, choice, problem.network.capacity), problem, links, need
        )
        return with_cheapest_then_nearest(m, problem, links)

    program = Program(build, problem.unit)
    quantity = read_flows(program, program.relax("cheapest_then_nearest"), links, need)
    return allocation_of(problem, choice, quantity.sum(axis=1), quantity)


def share_out(problem: Problem, choice: SiteSelection, stock: Floats) -> Allocation:
    """Serve mean demand from pooled stock by the shortest trips. Every other link is a backup."""
    links = choice.links(problem) & (stock > 0)[:, None]
    mean = problem.demand.mean
    need = mean * Supply(links, stock).fair_rates(mean[None])[0]
    program = Program(
        lambda: with_earmarks(stock_model(problem, choice, stock), problem, links, need),
        problem.unit,
    )
    outcome = program.relax("package_km")
    if outcome.values is None:
        # A maximum flow overlooks a shortage of rounding size, and a linear program does not.
        program.set_bounds(program.columns["shortage"], 0.0, 2 * TIE * need.sum())
        outcome = program.relax("package_km")
    quantity = read_flows(program, outcome, links, need)
    return allocation_of(problem, choice, stock, quantity, backups=links)


def nearest_of_ties(siting: SiteSearch, best: StockSolution) -> SiteSelection:
    """Among the sets of sites that cost the same as `best`, the one with the least package-km."""
    problem, need = siting.problem, siting.needs.most(best.z)
    if problem.reach.sum() > _MOST_TIE_PAIRS:
        return best.choice
    most_stock = np.minimum(problem.network.capacity, problem.reach @ need)
    program = Program(
        lambda: with_earmarks(site_model(problem, most_stock), problem, problem.reach, need),
        problem.unit,
    )
    add_group_rows(program, siting.groups.sites, siting.groups.levels(best.z), most_stock)
    program.limit("cost", best.cost * (1 + TIE))
    start = {"open": best.choice.is_open, "link": best.choice.bought[problem.paid]}
    outcome = program.minimise("package_km", siting.deadline, nodes=_MOST_TIE_NODES, start=start)
    if outcome.values is None:
        return best.choice
    choice = read_choice(program, outcome, problem)
    check = StockProgram(problem, Earmarks.fixed(need), choice).least_cost(0.0)
    return choice if check and check.cost <= best.cost * (1 + 2 * TIE) else best.choice


def read_flows(program: Program, outcome: SolverResult, links: Mask, need: Floats) -> Floats:
    """The quantities in a solution of `with_earmarks`, as sites × areas, without rounding dust."""
    if outcome.values is None:
        raise SolverError(
            "The solver could not share out the stock within its tolerances. Change the budget "
            "slightly, and check that no figure is millions of times larger than the others."
        )
    quantity = np.zeros(links.shape)
    quantity[links & (need > 0)] = outcome.values[program.columns["flow"]]
    return np.where(quantity > 1e-11 * need.sum(), quantity, 0.0)


def allocation_of(
    problem: Problem,
    choice: SiteSelection,
    stock: Floats,
    quantity: Floats,
    backups: Mask | None = None,
) -> Allocation:
    """Link every area to a site, and leave shut the sites that then have nothing to do."""
    capacity = problem.network.capacity
    stock = np.where(np.isclose(stock, capacity, rtol=1e-11, atol=0), capacity, stock)
    linked = (quantity > 0) if backups is None else (quantity > 0) | backups
    is_open = (stock > 0) | problem.must_open | (choice.is_open & ~problem.always_open)
    links, km = choice.links(problem), problem.network.km
    for area in np.flatnonzero(~linked.any(axis=0)):
        site = np.lexsort((km[:, area], ~is_open, stock == 0, ~links[:, area]))[0]
        linked[site, area] = is_open[site] = True
    return Allocation(
        problem.must_open | linked.any(axis=1), stock * linked.any(axis=1), linked, quantity
    )
