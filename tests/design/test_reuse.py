"""What is remembered from one solve must not change the answer of another."""

import numpy as np
import pytest

from reliefnet.design.models import forms
from reliefnet.design.models.network import site_form
from reliefnet.design.models.p2 import earmark_form, stock_form
from reliefnet.design.problem import Problem
from reliefnet.settings import Settings
from tests.makers import random_case


@pytest.mark.parametrize("link_cost", [False, True])
def test_a_remembered_form_is_the_one_that_pyomo_would_compile(monkeypatch, link_cost):
    problem = Problem.of(random_case(3, link_costs=link_cost), Settings())
    sites, mean = problem.everything, problem.demand.mean

    def every_form(scale):
        need, stock = scale * mean, problem.useful_stock(scale * mean)
        return [
            site_form(problem, stock),
            stock_form(problem, sites),
            *(earmark_form(problem, need, *more) for more in ([], [sites], [sites, stock])),
            *(earmark_form(problem, need, chosen, short=True) for chosen in (None, sites)),
        ]

    def afresh(build, structure, *numbers):
        return forms.compiled_form(lambda: build(*numbers))

    remembered = (every_form(0.5), every_form(1.1))[1]
    for module in ("network", "p2"):
        monkeypatch.setattr(f"reliefnet.design.models.{module}.form_of", afresh)
    for ours, theirs in zip(remembered, every_form(1.1), strict=True):
        np.testing.assert_equal(vars(ours), vars(theirs))
