"""The base class of optimised and current stock results: demand met, distance and waiting time."""

from typing import Any

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.demand.draws import scenarios_of
from reliefnet.design.problem import Problem
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.score import Scored, worst_loss
from reliefnet.simulation.transport import Wait, mean_of, mean_shipments, wait_of, waits_after

# The hours by which the need that is met is reported, besides the horizon.
MILESTONES = (6.0, 12.0, 24.0, 48.0)
# An area is left out if it could get less than this part of the share that is met overall.
_NEXT_TO_NOTHING = 0.1


class Delivered(Scored):
    """Stock that has been simulated in a case, under some settings."""

    case: Case
    settings: Settings

    @property
    def stock(self) -> Floats:
        """Stock at every site, in the order of `case.network.sites`."""
        raise NotImplementedError

    @property
    def usable(self) -> Mask:
        """The site-area pairs that may carry stock."""
        raise NotImplementedError

    @property
    def problem(self) -> Problem:
        """The case and the settings as arrays."""
        return Problem.of(self.case, self.settings)

    @property
    def scenarios(self) -> Scenarios:
        """The disasters that it is tested on."""
        return self.problem.test_scenarios(self.settings)

    @property
    def late_usable(self) -> Mask:
        """The pairs that may carry stock within the horizon, whatever the radius."""
        return self.problem.in_time

    @property
    def all_scenarios(self) -> Scenarios:
        """`scenarios`, with the need of any areas that they leave out."""
        return scenarios_of(self.problem.whole_demand, self.settings.samples, self.settings.seed)

    @property
    def wait(self) -> Wait:
        """How soon help arrives, if stock may travel beyond the radius."""
        if "_wait" not in vars(self):  # `cached_property` would make other threads wait
            times = self.problem.hours, self.problem.horizon
            vars(self)["_wait"] = wait_of(self.stock, self.late_usable, *times, self.all_scenarios)
        return vars(self)["_wait"]

    @property
    def mean_wait_hours(self) -> float:
        """The mean over all need. Whoever gets nothing waits until the horizon."""
        return self.wait.mean_hours

    @property
    def reached(self) -> list[dict[str, float]]:
        """The `share` of all need that is met by 6, 12, 24 and 48 `hours`, and by the horizon."""
        horizon = self.settings.horizon_hours
        hours = [*(milestone for milestone in MILESTONES if milestone < horizon), horizon]
        return [{"hours": by, "share": self.wait.share_by(by)} for by in hours]

    @property
    def reached_share(self) -> float:
        """The share of all need that is met by the horizon."""
        return self.wait.share_by(self.settings.horizon_hours)

    def after_worst_loss(self, losses: list[Scenarios], measure: str) -> tuple[float, Scenarios]:
        """The least that a figure falls to among `losses`, and the loss that leaves it."""
        if measure != "reached_share":
            return worst_loss(self.stock, self.usable, losses, measure)
        hours, horizon = self.problem.hours, self.problem.horizon
        waits = waits_after(self.stock, self.late_usable, hours, horizon, losses)
        return min(((wait.share_by(horizon), loss) for wait, loss in waits), key=lambda p: p[0])

    @property
    def mean_km(self) -> float | None:
        """The mean distance of a delivered unit, if each maximum flow takes the shortest routes."""
        return self._trip[0]

    @property
    def mean_hours(self) -> float | None:
        """The time that those same trips take, if their routes have hours or there is a speed."""
        return self._trip[1]

    @property
    def _trip(self) -> tuple[float | None, float | None]:
        if "trip" not in vars(self):
            problem, network = self.problem, self.case.network
            flow = mean_shipments(self.stock, self.usable, network.km, self.scenarios)
            hours = mean_of(problem.hours if problem.speed_kmh else network.hours, flow)
            hours = None if np.isnan(hours or 0.0) else hours
            vars(self)["trip"] = mean_of(network.km, flow), hours
        return vars(self)["trip"]

    def set_trip(self, km: float | None, hours: float | None) -> None:
        """Take the mean trip that was worked out before, and so spare routing every disaster."""
        vars(self)["trip"] = km, hours

    @property
    def out_of_reach(self) -> list[dict[str, Any]]:
        """The `name` and mean `demand` of each area that no usable site reaches."""
        return self.problem.list_out_of_reach()

    @property
    def unreached(self) -> list[str]:
        """The names of those of them that have any need."""
        return [area["name"] for area in self.out_of_reach if area["demand"] > 0]

    @property
    def without_stock(self) -> Mask:
        """The areas with a need whose stock within the radius is nothing, or next to nothing.

        A little stock in reach will do if the plan counts on sending the rest from farther away.
        """
        held, mean = self.stock @ self.usable, self.problem.whole_demand.mean
        first = next(self.all_scenarios.blocks())
        at_most = first.weights @ np.minimum(first.demand, held)
        scant = at_most < _NEXT_TO_NOTHING * self.served_share * first.mean
        return ((held == 0) | (scant & ~self.helped_in_time)) & (mean > 0)

    @property
    def helped_in_time(self) -> Mask:
        """Under soonest, the areas that get more than next to nothing by the horizon."""
        mean = self.problem.whole_demand.mean
        if not self.problem.as_planned.late:
            return np.zeros(len(mean), bool)
        return self.wait.flow.sum(axis=0) >= _NEXT_TO_NOTHING * self.reached_share * mean

    def delivery(self) -> dict[str, Any]:
        """The simulation's figures as JSON values."""
        names = ("mean_km", "mean_hours", "mean_wait_hours", "reached", "out_of_reach")
        return {**self.score.to_dict(), **{name: getattr(self, name) for name in names}}
