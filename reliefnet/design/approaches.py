"""The approaches: what each assumes, and what it asks of every area."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

from reliefnet.arrays import Floats
from reliefnet.demand.model import Demand
from reliefnet.settings import ApproachName


@dataclass(frozen=True)
class SafetyRule:
    """P2 earmarks `base + slope × z` for each area, which is enough with chance `level(z)`."""

    base: Callable[[Demand], Floats]
    slope: Callable[[Demand], Floats]
    base_z: float
    level: Callable[[float], float]
    assumes: str
    # The shapes of demand for which the level is a true promise.
    valid_for: tuple[str, ...]


@dataclass(frozen=True)
class Approach:
    """`colour` is from the Okabe-Ito palette, which colour-blind readers can tell apart."""

    label: str
    description: str
    colour: str
    rule: SafetyRule | None = None


APPROACHES: dict[ApproachName, Approach] = {
    "uniform": Approach(
        "Uniform",
        "Earmarks stock for each area, taking any demand in its range as equally likely.",
        "#E69F00",
        SafetyRule(
            base=lambda demand: demand.low,
            slope=lambda demand: demand.high - demand.low,
            base_z=0.0,
            level=lambda z: min(max(z, 0.0), 1.0),
            assumes="spread evenly over its range",
            valid_for=("uniform",),
        ),
    ),
    "normal": Approach(
        "Normal",
        "Earmarks stock for each area, taking its demand to follow a bell curve.",
        "#0072B2",
        SafetyRule(
            base=lambda demand: demand.mean,
            slope=lambda demand: demand.sd,
            base_z=-3.0,
            level=lambda z: min(NormalDist().cdf(z), math.nextafter(1.0, 0.0)),
            assumes="normal",
            valid_for=("normal",),
        ),
    ),
    "hoeffding": Approach(
        "Hoeffding",
        "Earmarks stock for each area, trusting only its mean and its range.",
        "#CC79A7",
        SafetyRule(
            base=lambda demand: demand.mean,
            slope=lambda demand: demand.high - demand.low,
            base_z=0.0,
            level=lambda z: min(-math.expm1(-2 * max(z, 0.0) ** 2), math.nextafter(1.0, 0.0)),
            assumes="never outside its range",
            valid_for=("uniform", "triangular", "scenarios"),
        ),
    ),
    "chebyshev": Approach(
        "Chebyshev",
        "Earmarks stock for each area, trusting only its mean and its spread.",
        "#56B4E9",
        SafetyRule(
            base=lambda demand: demand.mean,
            slope=lambda demand: demand.sd,
            base_z=0.0,
            level=lambda z: max(z, 0.0) ** 2 / (1 + z**2),
            assumes="of the given mean and spread",
            valid_for=("normal", "uniform", "triangular", "lognormal", "scenarios"),
        ),
    ),
    "deterministic": Approach(
        "Deterministic",
        "Buys for mean demand and keeps no reserve.",
        "#D55E00",
    ),
    "pooled": Approach(
        "Pooled",
        "Keeps a shared reserve, and sends it wherever the need turns out to be.",
        "#009E73",
    ),
}


def guarantee(area_level: float, n_areas: int) -> float:
    """The chance promised for all areas at once, by the union bound."""
    return max(0.0, 1 - n_areas * (1 - area_level))
