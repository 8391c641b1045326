"""The base class of plans and of evaluated stock, with the delivery figures that they share."""

from typing import Any

from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.design.problem import Problem
from reliefnet.messages import Answer, Message
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.score import Scored
from reliefnet.simulation.transport import mean_km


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
    def mean_km(self) -> float | None:
        """The mean distance of a delivered unit, if each maximum flow takes the shortest routes."""
        if "_mean_km" not in vars(self):  # `cached_property` would make other threads wait
            self.set_mean_km(mean_km(self.stock, self.usable, self.case.network.km, self.scenarios))
        return vars(self)["_mean_km"]

    def set_mean_km(self, km: float | None) -> None:
        vars(self)["_mean_km"] = km

    @property
    def mean_hours(self) -> float | None:
        """`mean_km` as time on the road, if the settings or the case give a speed."""
        return self.hours_for(self.mean_km)

    def hours_for(self, km: float | None) -> float | None:
        speed = self.settings.speed_kmh or self.case.info.speed_kmh
        return km / speed if speed and km is not None else None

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
        """The areas that have a need, and no stock that may be sent to them."""
        return (self.usable[self.stock > 0].sum(axis=0) == 0) & (self.problem.whole_demand.mean > 0)

    @property
    def whom(self) -> Message:
        """`served` as people, if the case says how many a unit serves."""
        if people := self.case.info.people_per_unit:
            return Answer.PEOPLE(n=self.served * people)
        return Answer.UNITS(amount=self.served, units=self.case.info)

    def delivery(self) -> dict[str, Any]:
        """The simulation's figures as JSON values."""
        names = ("mean_km", "mean_hours", "out_of_reach")
        return {**self.score.to_dict(), **{name: getattr(self, name) for name in names}}
