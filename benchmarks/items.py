"""Time the inventory analysis on Madagascar's 15 items: evaluation, placement and ranked moves.

It needs the ESUPS files, in the folder `madagascar` of RELIEFNET_OUTSIDE.
"""

import os
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from benchmarks.timing import HEADER, cold, row, timed, warmed_case
from reliefnet import Settings, evaluate, load_case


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
    ours, items = cold(lambda: evaluate(case).items)
    baseline, shares = timed(_by_full_programs, case)
    np.testing.assert_allclose(items["best_served_share"], shares, rtol=1e-5)
    yield row("15 items, today and best placed", ours, baseline)
    yield row("The same, and the 20 best moves", cold(lambda: evaluate(case).moves)[0])


def _by_full_programs(case):
    """For each item, two programs with a flow for each scenario and pair: most, then nearest."""
    network, table = case.network, case.network.scenarios
    n, (sites, areas) = len(table), network.km.shape
    used = (network.km <= Settings().radius_km) & (table.demand > 0)[:, None]
    scenario, site, area = np.nonzero(used)
    sent, got = (
        sparse.eye_array(n * size).tocsc()[:, scenario * size + end]
        for size, end in ((sites, site), (areas, area))
    )
    stock = sparse.vstack([sparse.eye_array(sites)] * n)
    matrix = sparse.block_array([[-stock, sent], [None, got], [np.ones((1, sites)), None]])
    flow = np.append(np.zeros(sites), table.weights[scenario])
    haul = flow * np.append(np.zeros(sites), network.km[site, area])
    shares = []
    for total in network.inventory.worth.sum(axis=1):
        limits = np.concatenate([np.zeros(n * sites), table.demand.ravel(), [total]])
        served = -linprog(-flow, matrix, limits).fun
        linprog(haul, sparse.vstack([matrix, -flow[None]]), np.append(limits, -served * (1 - 1e-9)))
        shares.append(served / table.mean.sum())
    return shares
