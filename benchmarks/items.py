"""Time the inventory analysis on Madagascar's 15 items: evaluation, placement, moves, purchases.

It needs the ESUPS files, in the folder `madagascar` of RELIEFNET_OUTSIDE.
"""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from benchmarks.timing import HEADER, cold, row, timed, warmed_case
from reliefnet import Settings, evaluate, load_case

_SERVED, _MONEY = Settings(approach="served"), 1_000_000


def rows():
    yield HEADER
    folder = Path(os.environ.get("RELIEFNET_OUTSIDE", "")) / "madagascar"
    if not folder.is_dir():
        yield "Madagascar", "not measured: set RELIEFNET_OUTSIDE", ""
        return
    warmed_case()
    evaluate(load_case("mozambique-items")).to_dict()
    reading, case = timed(load_case, folder)
    yield row("Reading Madagascar's six files", reading)
    ours, items = cold(lambda: evaluate(case, _SERVED).items)
    baseline, shares = timed(_by_full_programs, case)
    np.testing.assert_allclose(items["best_served_share"], shares, rtol=1e-5)
    yield row("15 items, today and best placed", ours, baseline)
    yield row("The same, and the 20 best moves", cold(lambda: evaluate(case, _SERVED).moves)[0])
    prices = np.random.default_rng(0).integers(3, 60, len(case.items))  # invented
    case = replace(case, items=case.items.assign(price=prices))
    for approach in ("served", "soonest"):
        today = evaluate(case, Settings(approach=approach))
        ours, found = cold(today.spend, _MONEY)
        baseline, gains = timed(_gains_by_full_program, today, found.curve["money"][1:])
        assert found.spent <= _MONEY
        np.testing.assert_allclose(found.curve["gain"][1:], gains, rtol=0.01)
        yield row(f"What to buy for {_MONEY:,}, and its curve: {approach}", ours, baseline)


def _gains_by_full_program(today, amounts):
    """For each amount, one program with a flow for each item, scenario and pair."""
    problem, held, table = today.problem, today.inventory, today.case.network.scenarios
    soonest = today.settings.approach == "soonest"
    value = problem.horizon - problem.hours if soonest else 1.0 * problem.reach
    matrix, (scenario, site, area) = _flow_rows(value > 0, table)
    n, sites = len(table), len(value)
    flow = np.append(np.zeros(sites), table.weights[scenario] * value[site, area])
    cost = np.kron(held.price * held.count, np.arange(len(flow)) < sites)
    rows = sparse.vstack([sparse.block_diag([matrix] * len(held.items)), cost[None]])
    limits = [np.append(np.tile(worth, n), table.demand) for worth in held.worth]
    gain = np.tile(flow, len(held.items))
    values = [-linprog(-gain, rows, np.append(limits, money)).fun for money in (0, *amounts)]
    return np.array(values[1:]) - values[0]


def _flow_rows(links, table):
    """Rows for what each site sends less its stock, and what each area gets, in each scenario."""
    n, (sites, areas) = len(table), links.shape
    scenario, site, area = used = np.nonzero(links & (table.demand > 0)[:, None])
    sent, got = (
        sparse.eye_array(n * size).tocsc()[:, scenario * size + end]
        for size, end in ((sites, site), (areas, area))
    )
    stock = sparse.vstack([sparse.eye_array(sites)] * n)
    return sparse.block_array([[-stock, sent], [None, got]]), used


def _by_full_programs(case):
    """For each item, two programs with a flow for each scenario and pair: most, then nearest."""
    network, table = case.network, case.network.scenarios
    n, sites = len(table), len(network.km)
    matrix, (scenario, site, area) = _flow_rows(network.km <= _SERVED.radius_km, table)
    matrix = sparse.vstack([matrix, 1.0 * (np.arange(matrix.shape[1]) < sites)[None]])
    flow = np.append(np.zeros(sites), table.weights[scenario])
    haul = flow * np.append(np.zeros(sites), network.km[site, area])
    shares = []
    for total in network.inventory.worth.sum(axis=1):
        limits = np.concatenate([np.zeros(n * sites), table.demand.ravel(), [total]])
        served = -linprog(-flow, matrix, limits).fun
        linprog(haul, sparse.vstack([matrix, -flow[None]]), np.append(limits, -served * (1 - 1e-9)))
        shares.append(served / table.mean.sum())
    return shares
