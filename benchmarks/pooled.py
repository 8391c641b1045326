"""Compare what a target chance costs under the pooled and Normal approaches.

Costs are given as the reserve above the least cost of meeting mean demand.
"""

from statistics import NormalDist, mean

from benchmarks.timing import cold, seconds, warmed_case
from reliefnet import Settings, solve
from reliefnet.demand.draws import scenarios_of
from reliefnet.design.deadline import Deadline
from reliefnet.design.sample import losses_of
from reliefnet.design.search.base_budget import least_cost
from reliefnet.simulation.score import worst_loss
from reliefnet.study.instances import case_instance

SPREAD = {"cv": 0.3}
SHIPPED = {
    "sd 20": {},
    "10% spread": {"cv": 0.1},
    "30% spread": SPREAD,
    "30%, correlation 0.5": {**SPREAD, "correlation": 0.5},
    "30%, lognormal": {**SPREAD, "shape": "lognormal"},
    "30%, radius 350 km": {**SPREAD, "radius_km": 350},
    "10%, Hainan cut off": {"cv": 0.1, "self_sufficient": ["Hainan"]},
    "10%, 550 km, 90% after any one loss": {
        "cv": 0.1,
        "radius_km": 550,
        "target": 0.9,
        "survive": 1,
    },
}


def rows():
    yield (
        "Demand",
        "Normal, by its guarantee",
        "Normal, `assigned`",
        "Normal, `reach`",
        "Pooled",
        "Lower bound",
        "Pooled chance on other draws",
        "Pooled time",
    )
    case = warmed_case()
    for name, settings in SHIPPED.items():
        yield _row(name, [case], settings)
    yield _row("30%, mean of 10 random instances", [case_instance(i, 1) for i in range(10)], SPREAD)


def _row(name, cases, changes):
    settings = Settings(**{"approach": "pooled", "target": 0.95, **changes})
    *reserves, chance, took = zip(*(_measure(case, settings) for case in cases), strict=True)
    cells = ("" if None in values else f"{mean(values):.2%}" for values in reserves)
    return name, *cells, f"{mean(chance):.2%}", seconds(max(took))


def _measure(case, settings):
    took, plan = cold(solve, case, settings)
    problem, costs = plan.problem, [None] * 3
    if not settings.protected:
        demand, normal = problem.demand, settings.replace(approach="normal")
        z = NormalDist().inv_cdf(1 - (1 - settings.target) / len(demand.mean))
        costs = [least_cost(problem, demand.mean + z * demand.sd, Deadline(60)).cost]
        costs += [solve(case, normal.replace(sharing=rule)).cost for rule in ("assigned", "reach")]
    others = scenarios_of(problem.demand, 200_000, settings.seed + 1)
    chance = worst_loss(plan.stock, plan.usable, losses_of(problem, settings, others))[0]
    costs += [plan.cost, plan.lower_bound]
    return *(cost and cost / plan.base_budget - 1 for cost in costs), chance, took
