import math

import numpy as np
import pytest

from reliefnet import Case, Settings
from reliefnet.design.deadline import Deadline
from reliefnet.design.problem import Problem
from reliefnet.design.search.base_budget import least_cost
from reliefnet.design.search.coverage import Earmarks
from reliefnet.design.search.sites import SiteSearch
from tests.makers import storm_case


@pytest.mark.parametrize("seed", range(4))
def test_free_sites_without_capacities_cost_what_the_search_finds(seed):
    given, rng = storm_case(seed, 6, 12, 20), np.random.default_rng(seed)
    sites = given.facilities.assign(fixed_cost=0.0, unit_cost=rng.integers(1, 4, 6) * 1.0)
    sites = sites.drop(columns="capacity", errors="ignore")
    case = Case(
        facilities=sites, areas=given.areas, distances=given.distances, scenarios=given.scenarios
    )
    problem = Problem.of(case, Settings(approach="served", radius_km=300)).within_reach
    need, time = problem.demand.mean, Deadline(math.inf)
    found = least_cost(problem, need, time)
    searched = SiteSearch(problem, Earmarks.fixed(need), time).cheapest(0.0)
    assert found.cost == pytest.approx(searched.cost)
    assert found.stock.sum() == pytest.approx(need.sum()) and need.sum() > 0
