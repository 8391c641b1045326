"""The registry of optimisation methods that a user can choose, with their safety-stock formulas."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

from reliefnet.arrays import Floats
from reliefnet.demand.model import Demand
from reliefnet.messages import Assumption, Description, Label, Message
from reliefnet.settings import ApproachName


@dataclass(frozen=True)
class SafetyRule:
    """P2 earmarks `base + slope × z` for each area, which is enough with chance `level(z)`."""

    base: Callable[[Demand], Floats]
    slope: Callable[[Demand], Floats]
    base_z: float
    level: Callable[[float], float]
    assumes: Message
    # The shapes of demand for which the level is a true promise.
    valid_for: tuple[str, ...]

    def holds_for(self, demand: Demand) -> bool:
        """Whether the simulated demand is of the kind that the level rests on."""
        damaged = demand.scenarios is not None and demand.scenarios.survival is not None
        return not damaged and (demand.shape in self.valid_for or not demand.sd.any())


@dataclass(frozen=True)
class Approach:
    """All that sets an approach apart. Other code asks these traits, and never for a name.

    Attributes:
        colour: From the colour-blind-safe Okabe-Ito palette, with a purple and a wine added.
        planner: Its `Planner`, as "module:class" within `design`. Imported on first use.
        rule: Its form of P2, if it is one.
        pools: Whether stock is shipped once demand is known, so that sites back each other up.
        measure: The figure of a plan that shows its goal, and that a target is for.
        late: Whether it plans deliveries beyond the radius, for as long as the horizon allows.
        slow: Whether a search may take a minute, so that pages should not wait for it.
        most_areas: The largest case that it can plan for.
    """

    name: Message
    description: Message
    colour: str
    planner: str = "paper.earmarked:Earmarking"
    rule: SafetyRule | None = None
    pools: bool = False
    measure: str = "chance"
    late: bool = False
    slow: bool = False
    most_areas: float = math.inf

    @property
    def by_share(self) -> bool:
        """Whether its goal is a share of the need, so that it may pass an area over."""
        return self.measure != "chance"

    @property
    def label(self) -> str:
        return str(self.name)


_BELOW_1 = math.nextafter(1.0, 0.0)
_UNIFORM = SafetyRule(  # (14)
    base=lambda demand: demand.low,
    slope=lambda demand: demand.high - demand.low,
    base_z=0.0,
    level=lambda z: min(max(z, 0.0), 1.0),
    assumes=Assumption.UNIFORM(),
    valid_for=("uniform",),
)
_NORMAL = SafetyRule(  # (15)
    base=lambda demand: demand.mean,
    slope=lambda demand: demand.sd,
    base_z=-3.0,
    level=lambda z: min(NormalDist().cdf(z), _BELOW_1),
    assumes=Assumption.NORMAL(),
    valid_for=("normal",),
)
_HOEFFDING = SafetyRule(  # (16), by Hoeffding's inequality: 1 − exp(−2z²)
    base=lambda demand: demand.mean,
    slope=lambda demand: demand.high - demand.low,
    base_z=0.0,
    level=lambda z: min(-math.expm1(-2 * max(z, 0.0) ** 2), _BELOW_1),
    assumes=Assumption.HOEFFDING(),
    valid_for=("uniform", "triangular", "scenarios"),
)
_CHEBYSHEV = SafetyRule(  # (17), by the one-sided Chebyshev (Cantelli) inequality
    base=lambda demand: demand.mean,
    slope=lambda demand: demand.sd,
    base_z=0.0,
    level=lambda z: max(z, 0.0) ** 2 / (1 + z**2),
    assumes=Assumption.CHEBYSHEV(),
    valid_for=("normal", "uniform", "triangular", "lognormal", "scenarios"),
)

APPROACHES: dict[ApproachName, Approach] = {
    "soonest": Approach(
        Label.SOONEST(),
        Description.SOONEST(),
        "#882255",
        "served.soonest:Soonest",
        pools=True,
        measure="reached_share",
        late=True,
    ),
    "served": Approach(
        Label.SERVED(),
        Description.SERVED(),
        "#7B52AB",
        "served.planner:Serving",
        pools=True,
        measure="served_share",
    ),
    "pooled": Approach(
        Label.POOLED(),
        Description.POOLED(),
        "#009E73",
        "pooled.planner:Pooling",
        pools=True,
        slow=True,
        most_areas=3_000,  # with more, too few draws to design on fit in memory
    ),
    "uniform": Approach(Label.UNIFORM(), Description.UNIFORM(), "#E69F00", rule=_UNIFORM),
    "normal": Approach(Label.NORMAL(), Description.NORMAL(), "#0072B2", rule=_NORMAL),
    "hoeffding": Approach(Label.HOEFFDING(), Description.HOEFFDING(), "#CC79A7", rule=_HOEFFDING),
    "chebyshev": Approach(Label.CHEBYSHEV(), Description.CHEBYSHEV(), "#56B4E9", rule=_CHEBYSHEV),
    "deterministic": Approach(
        Label.DETERMINISTIC(),
        Description.DETERMINISTIC(),
        "#D55E00",
        "paper.deterministic:Deterministic",
    ),
}


def guarantee(area_level: float, n_areas: int) -> float:
    """The chance promised for all areas at once, by the union bound."""
    return max(0.0, 1 - n_areas * (1 - area_level))
