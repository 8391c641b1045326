"""What there is to decide, and a decision."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.case.info import CaseInfo
from reliefnet.case.network import Network
from reliefnet.demand.model import Demand, demand_of
from reliefnet.settings import Settings, Sharing


@dataclass(frozen=True, eq=False)
class Layout:
    """Open sites (the paper's Y), stock (I_i), links (X) and the quantity on each link (I_ij)."""

    is_open: Mask
    stock: Floats
    linked: Mask
    quantity: Floats

    def cost_split(self, network: Network) -> dict[str, float]:
        return {
            "sites": float(network.fixed_cost[self.is_open].sum()),
            "stock": float(network.unit_cost @ self.stock),
            "links": float(network.link_cost[self.linked].sum()),
        }

    def cost(self, network: Network) -> float:
        return sum(self.cost_split(network).values())


@dataclass(frozen=True, eq=False)
class Problem:
    """A network and its demand, under a rescue radius and the sites' open or closed status."""

    network: Network
    info: CaseInfo
    demand: Demand
    radius_km: float
    sharing: Sharing
    must_open: Mask
    closed: Mask

    @staticmethod
    def of(case: Case, settings: Settings) -> "Problem":
        network = case.network
        opened = network.sites.named(settings.open_sites)
        shut = network.sites.named(settings.closed_sites)
        return Problem(
            network,
            case.info,
            demand_of(network, settings),
            settings.radius_km,
            settings.sharing,
            must_open=((network.status == "open") | opened) & ~shut,
            closed=((network.status == "closed") | shut) & ~opened,
        )

    @cached_property
    def reach(self) -> Mask:
        """The pairs within the radius, among sites that may be used."""
        return (self.network.km <= self.radius_km) & ~self.closed[:, None]

    @cached_property
    def paid(self) -> Mask:
        """The pairs in reach whose link has a cost."""
        return self.reach & (self.network.link_cost > 0)

    @property
    def defaults(self) -> tuple[str, ...]:
        return self.network.defaults + self.demand.defaults

    def usable(self, layout: Layout) -> Mask:
        """The pairs that may carry stock once demand is known."""
        if self.sharing == "assigned":
            return layout.linked
        return layout.linked | (self.reach & ~self.paid & layout.is_open[:, None])
