"""The objective function for moving or buying an item: demand met, or hours of waiting saved.

A delivered unit counts 1 within the radius or, for the shortest wait, 1 − hours ÷ horizon. The
expected sum is concave in the stock, so the dual prices at any stock bound it for all others.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.delivery import Delivered
from reliefnet.design.problem import Problem
from reliefnet.design.sample import design_losses
from reliefnet.design.search.benders import scenario_groups
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.score import Score, simulate
from reliefnet.simulation.transport import arcs_of, slopes_at

# Without scenarios, stock is placed on so many draws, and waits are measured on so many others.
_DRAWS, _TEST_DRAWS = 500, 1_000


class Cut(NamedTuple):
    """For each group of scenarios and any stock I,  value <= `height` + `slopes` · I."""

    height: Floats
    slopes: Floats

    def at(self, worth: Floats) -> Floats:
        return self.height + self.slopes @ worth


class Goal:
    """The value of stock in some scenarios. `need` is the most that each group's can be."""

    def __init__(self, problem: Problem, soonest: bool, scenarios: Scenarios, groups: int) -> None:
        self.problem, self.soonest = problem, soonest
        self.links = problem.in_time if soonest else problem.reach
        cost = problem.hours / problem.horizon if soonest else np.zeros(self.links.shape)
        self._arcs, self.scenarios = arcs_of(self.links, cost), scenarios
        self._group = scenario_groups(problem, scenarios, groups)
        self.need = np.bincount(self._group, scenarios.weights * scenarios.totals)

    @staticmethod
    def for_search(problem: Problem, settings: Settings, groups: int) -> "Goal":
        scenarios = design_losses(problem, settings, _DRAWS)[0]
        return Goal(problem, is_soonest(settings), scenarios, groups)

    def cut(self, worth: Floats) -> Cut:
        """The bound that is exact at `worth`."""
        every, m = self._arcs, len(worth)
        lost = slopes_at(worth, np.zeros(m), every, every.site, 1.0, self.scenarios, self._group, m)
        return Cut(self.need - lost.cost - lost.stock @ worth, lost.stock)


class Yardstick:
    """The goal's value on the test scenarios, in units delivered or in units × hours saved."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem, self._test = problem, problem.test_scenarios(settings)
        self._waits = None
        if is_soonest(settings):
            test = next(self._test.blocks())
            test = test if test.exhaustive else test.take(slice(_TEST_DRAWS))
            self._waits = Goal(problem, True, test, 1)

    def __call__(self, worth: Floats) -> float:
        if self._waits is None:
            return simulate(worth, self._problem.reach, self._test).served
        return float(self._waits.cut(worth).at(worth).sum()) * self._problem.horizon


@dataclass(frozen=True, eq=False)
class Placement(Delivered):
    """One item's amount at each site, in units of stock. Its figures are simulated on demand."""

    case: Case
    settings: Settings
    worth: Floats

    def of(self, worth: Floats) -> "Placement":
        return replace(self, worth=worth)

    @property
    def stock(self) -> Floats:
        return self.worth

    @property
    def usable(self) -> Mask:
        return self.problem.reach

    @cached_property
    def score(self) -> Score:  # type: ignore[override]
        return simulate(self.worth, self.usable, self.scenarios)

    @property
    def met(self) -> float:
        """The share of need that is met: within the radius or, for soonest, by the horizon."""
        return self.reached_share if is_soonest(self.settings) else self.served_share


def site_limits(problem: Problem, held: Floats, barred: Mask) -> Floats:
    """The most of an item that each site may end with, in units of stock.

    A site with room for C units takes C units' worth of each item, so all of them fit together.
    One that is overfull or `barred` may keep what it has.
    """
    return np.where(barred | problem.closed, held, np.maximum(problem.network.capacity, held))


def item_settings(settings: Settings) -> Settings:
    """Those that bear on single items. Every approach but soonest judges them by the need met."""
    used = {name: getattr(settings, name) for name in ("open_sites", "closed_sites", "time_limit")}
    approach = "soonest" if is_soonest(settings) else "served"
    used |= {**settings.conditions, "approach": approach, "sharing": "reach"}
    return Settings(**used)


def is_soonest(settings: Settings) -> bool:
    return APPROACHES[settings.approach].late
