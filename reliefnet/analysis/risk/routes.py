"""Which warehouse-to-area routes a simulation may use: within the delivery radius, or beyond it."""

from dataclasses import dataclass

from reliefnet.arrays import Floats, Mask
from reliefnet.design.delivery import MILESTONES, Delivered
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.transport import Wait, mean_shipments, wait_of


@dataclass(frozen=True, eq=False)
class Routes:
    """Sites × areas. `usable` pairs lie within the radius; `in_time` ones beat the horizon."""

    usable: Mask
    in_time: Mask
    hours: Floats
    horizon: float

    @staticmethod
    def of(stock: Delivered) -> "Routes":
        return Routes(stock.usable, stock.late_usable, stock.problem.hours, stock.problem.horizon)

    @property
    def late(self) -> Mask:
        return self.in_time & ~self.usable

    def wait(self, stock: Floats, scenarios: Scenarios) -> Wait:
        return wait_of(stock, self.in_time, self.hours, self.horizon, scenarios)

    def late_flow(self, stock: Floats, scenarios: Scenarios) -> Floats:
        """The mean shipments of the stock that a maximum flow within the radius leaves over.

        One minimum-cost flow finds them. Each late arc bears a surcharge that dwarfs all travel
        times, and the price of shortage pays for one surcharge but not for two. So no delivery
        within the radius is ever given up for late ones.
        """
        links = self.usable | self.in_time
        surcharge = 4 * (self.hours[links].max(initial=0.0) * min(links.shape) + 1)
        cost = self.hours + surcharge * self.late
        return mean_shipments(stock, links, cost, scenarios, 1.5 * surcharge) * self.late


class Waited:
    """Anything with a `wait`, whose figures can then be read as a plan's are."""

    @property
    def wait(self) -> Wait:
        raise NotImplementedError

    @property
    def mean_wait_hours(self) -> float:
        return self.wait.mean_hours

    @property
    def reached_share(self) -> float:
        return self.wait.share_by(self.wait.horizon)

    @property
    def reached(self) -> list[dict[str, float]]:
        hours = [*(mark for mark in MILESTONES if mark < self.wait.horizon), self.wait.horizon]
        return [{"hours": by, "share": self.wait.share_by(by)} for by in hours]
