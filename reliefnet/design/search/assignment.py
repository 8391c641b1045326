"""Assigning areas to the chosen sites, by solving transportation problems."""

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.design.models.cuts import add_coverage_cuts
from reliefnet.design.models.highs import Program, SolverResult
from reliefnet.design.models.network import read_selection
from reliefnet.design.models.p2 import earmark_form
from reliefnet.design.problem import Allocation, Problem, SiteSelection
from reliefnet.design.search.coverage import Earmarks
from reliefnet.design.search.sites import SiteSearch
from reliefnet.design.search.stock import StockProgram, StockSolution
from reliefnet.design.tolerances import RESIDUE, TIE
from reliefnet.errors import SolverError
from reliefnet.messages import Solver
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.flow import Supply
from reliefnet.simulation.transport import mean_shipments

# Beyond these, a tie between sets of sites goes to the best one found.
_MOST_TIE_PAIRS = 5_000
_MOST_TIE_NODES = 500


def earmark(problem: Problem, selection: SiteSelection, need: Floats) -> Allocation:
    """Keep `need` for each area at the chosen sites: least cost first, then least package-km."""
    links = selection.links(problem)
    program = Program(earmark_form(problem, need, selection), problem.unit)
    quantity = read_flows(program.relax("cheapest_then_nearest"), links, need)
    return allocation_of(problem, selection, quantity.sum(axis=1), quantity)


def share_out(problem: Problem, selection: SiteSelection, stock: Floats) -> Allocation:
    """Serve mean demand from pooled stock by the shortest trips. Every other link is a backup."""
    links, mean = selection.links(problem) & (stock > 0)[:, None], problem.demand.mean
    need = mean * Supply(links, stock).fair_rates(mean[None])[0]
    program = Program(earmark_form(problem, need, selection, stock), problem.unit)
    if not (result := program.relax("package_km")):
        # A maximum flow overlooks a shortage of rounding size, and a linear program does not.
        program.set_bounds(program.columns["shortage"], 0.0, 2 * TIE * need.sum())
        result = program.relax("package_km")
    return allocation_of(problem, selection, stock, read_flows(result, links, need), links)


def ship_out(
    problem: Problem, sites: SiteSelection, stock: Floats, scenarios: Scenarios
) -> Allocation:
    """Each link's quantity is what it carries in a disaster, on average. The rest are backups."""
    links = sites.links(problem) & (stock > 0)[:, None]
    cost, penalty = (problem.hours, problem.horizon) if problem.late else (problem.network.km, None)
    flow = mean_shipments(stock, links, cost, scenarios, penalty)
    return allocation_of(problem, sites, stock, flow, links & problem.in_radius)


def nearest_of_ties(search: SiteSearch, best: StockSolution) -> SiteSelection:
    """Among the sets of sites that cost the same as `best`, the one with the least package-km."""
    problem, cuts, need = search.problem, search.cuts, search.needs.most(best.z)
    if problem.reach.sum() > _MOST_TIE_PAIRS:
        return best.selection
    program = Program(earmark_form(problem, need), problem.unit)
    add_coverage_cuts(program, cuts.sites, cuts.levels(best.z), problem.useful_stock(need))
    program.limit("cost", best.cost * (1 + TIE))
    start = best.selection.binaries(problem)
    result = program.minimise("package_km", search.deadline, nodes=_MOST_TIE_NODES, start=start)
    if not result:
        return best.selection
    selection = read_selection(result, problem)
    check = StockProgram(problem, Earmarks.fixed(need), selection).least_cost(0.0)
    return selection if check and check.cost <= best.cost * (1 + 2 * TIE) else best.selection


def read_flows(result: SolverResult, links: Mask, need: Floats) -> Floats:
    """I_ij in a solution of `earmark_form`, as sites × areas."""
    if not result:
        raise SolverError(Solver.TOLERANCE())
    quantity = np.zeros(links.shape)
    quantity[links & (need > 0)] = result["flow"]
    return np.where(quantity > RESIDUE * need.sum(), quantity, 0.0)


def allocation_of(
    problem: Problem,
    sites: SiteSelection,
    stock: Floats,
    flow: Floats,
    backups: Mask | bool = False,
) -> Allocation:
    """Link every area that must or can be, and leave shut the sites that then are idle."""
    capacity = problem.network.capacity
    stock = np.where(np.isclose(stock, capacity, rtol=RESIDUE, atol=0), capacity, stock)
    linked, links = (flow > 0) | backups, sites.links(problem) & problem.in_radius
    km = problem.network.km
    is_open = (stock > 0) | problem.must_open | (sites.is_open & ~problem.always_open)
    linkable = problem.required | links[stock > 0].any(axis=0)
    for area in np.flatnonzero(linkable & ~linked.any(axis=0)):
        site = np.lexsort((km[:, area], ~is_open, stock == 0, ~links[:, area]))[0]
        linked[site, area] = is_open[site] = True
    # Stock that only keeps the cover may have no link, if that has a cost.
    used = linked.any(axis=1) | ((stock > 0) & problem.cover_rows()[0].any(axis=0))
    return Allocation(problem.must_open | used, stock * used, linked, flow)
