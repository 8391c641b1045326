"""The demand that is planned for and simulated: a shape with moments, or a table of scenarios."""

import hashlib
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.case.network import Network, Scenarios
from reliefnet.settings import Settings
from reliefnet.wording import listing

DEFAULT_CV = 0.1

# Half the range, in standard deviations. An unbounded shape gets 2.5, about the extremes of the
# 100 draws that the paper takes its ranges from.
_HALF_RANGE = {"uniform": math.sqrt(3), "triangular": math.sqrt(6), "normal": 2.5, "lognormal": 2.5}


@dataclass(frozen=True, eq=False)
class Demand:
    """Each area's demand. Moments are those of the shape, before draws below 0 are raised to 0."""

    shape: str
    mean: Floats
    sd: Floats
    # The lower end of the shape itself, which may be negative; `low` never is.
    start: Floats
    high: Floats
    correlation: float = 0.0
    scenarios: Scenarios | None = None
    defaults: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def low(self) -> Floats:
        return np.maximum(self.start, 0.0)

    @cached_property
    def fingerprint(self) -> bytes:
        arrays = [self.mean, self.sd, self.start, self.high]
        if self.scenarios is not None:
            arrays += [self.scenarios.demand, self.scenarios.probability]
        content = b"".join(array.tobytes() for array in arrays)
        return hashlib.sha256(f"{self.shape} {self.correlation}".encode() + content).digest()


def demand_of(network: Network, settings: Settings) -> Demand:
    """The case's demand under the settings."""
    if (table := network.scenarios) is None:
        return _shaped(network, settings)
    unused = [
        name
        for name in ("sd", "cv", "correlation", "shape")
        if getattr(settings, name) != Settings.model_fields[name].default
    ]
    warning = f"Demand comes from the case's scenarios, so {listing(unused)} had no effect."
    scaled = Scenarios(table.names, table.demand * settings.scale, table.probability)
    return scenario_demand(scaled, warnings=(warning,) if unused else ())


def scenario_demand(
    table: Scenarios, keep: Mask | None = None, warnings: tuple[str, ...] = ()
) -> Demand:
    """Demand given by a table's scenarios, or by those of them in `keep`."""
    rows = table.probability > 0 if keep is None else keep & (table.probability > 0)
    values, probability = table.demand[rows], table.probability[rows]
    probability = probability / probability.sum()
    low, high = values.min(axis=0), values.max(axis=0)
    mean = np.clip(probability @ values, low, high)
    sd = np.sqrt(probability @ (values - mean) ** 2)
    kept = Scenarios(table.names[rows], values, probability)
    return Demand("scenarios", mean, sd, low, high, scenarios=kept, warnings=warnings)


def _shaped(network: Network, settings: Settings) -> Demand:
    names, half_range = network.areas.names, _HALF_RANGE[settings.shape]
    mean, sd, low, high = (
        values * settings.scale
        for values in (network.demand, network.sd, network.low, network.high)
    )
    if settings.sd is not None or settings.cv is not None:
        sd = np.full_like(mean, settings.sd) if settings.cv is None else mean * settings.cv
        low = high = np.full_like(mean, np.nan)

    defaults, warnings = [], []

    def who(areas: Mask) -> str:
        return "any area" if areas.all() else listing(names[areas])

    ranged = ~np.isnan(low) & ~np.isnan(high)
    if (from_range := np.isnan(sd) & ranged).any():
        defaults.append(f"No sd is given for {who(from_range)}: it is taken from the range.")
        sd = np.where(from_range, (high - low) / (2 * half_range), sd)
    if (blank := np.isnan(sd)).any():
        defaults.append(
            f"No sd is given for {who(blank)}: it is taken as {DEFAULT_CV:.0%} of the mean."
        )
        sd = np.where(blank, DEFAULT_CV * mean, sd)
    if not ranged.all() and settings.approach in ("uniform", "hoeffding"):
        defaults.append(
            f"No range is given for {who(~ranged)}: it is taken as the mean ± {half_range:.3g} sd."
        )
    start = np.where(np.isnan(low), mean - half_range * sd, low)
    high = np.where(np.isnan(high), mean + half_range * sd, high)

    if settings.shape in ("uniform", "triangular"):
        stated = mean
        mean, sd = _bounded_moments(settings.shape, start, high, mean)
        if (moved := ~np.isclose(mean, stated, rtol=1e-3)).any():
            warnings.append(
                f"A {settings.shape} shape cannot have both the given mean and the given range for "
                f"{listing(names[moved])}: the range was kept and the mean moved."
            )
    elif settings.shape == "lognormal":
        sd, high = np.where(mean > 0, sd, 0.0), np.where(mean > 0, high, 0.0)
    if settings.shape != "lognormal" and (sd > mean).any():
        warnings.append(
            f"The spread exceeds the mean for {listing(names[sd > mean])}. Draws below 0 count as "
            "0, so simulated demand there averages more than the mean; lognormal avoids this."
        )
    return Demand(
        settings.shape,
        mean,
        sd,
        start,
        high,
        settings.correlation,
        defaults=tuple(defaults),
        warnings=tuple(warnings),
    )


def _bounded_moments(shape: str, start: Floats, end: Floats, mean: Floats) -> tuple[Floats, Floats]:
    width = end - start
    if shape == "uniform":
        return (start + end) / 2, width / math.sqrt(12)
    rise = np.clip(3 * (mean - start) - width, 0, width)
    return start + (width + rise) / 3, np.sqrt((width**2 + rise**2 - width * rise) / 18)
