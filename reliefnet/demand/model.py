"""`Demand`: each area's distribution of demand, parametric or from a table of scenarios."""

import hashlib
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reliefnet.arrays import Floats, Mask
from reliefnet.cache.memory import memoize
from reliefnet.case.network import Network
from reliefnet.case.schema.records import INVENTED
from reliefnet.messages import Caveat, Default, Group, Message, Recorded
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings

DEFAULT_CV = 0.1
# A mean that moves by less than this share is not worth a warning.
_SAME_MEAN = 1e-3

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
    defaults: tuple[Message, ...] = ()
    notes: tuple[Message, ...] = ()
    # The mean need of areas that are left out, whose demand here is 0.
    left_out: float = 0.0

    @property
    def low(self) -> Floats:
        return np.maximum(self.start, 0.0)

    def without(self, areas: Mask) -> "Demand":
        """With no demand in some areas. The others keep their draws."""
        kept = {name: getattr(self, name) * ~areas for name in ("mean", "sd", "start", "high")}
        left_out = float(self.mean[areas].sum())
        table = self.scenarios
        table = table and replace(table, source=table.demand * ~areas, left_out=left_out)
        return replace(self, **kept, scenarios=table, left_out=left_out)

    @cached_property
    def fingerprint(self) -> bytes:
        arrays = [self.mean, self.sd, self.start, self.high]
        if self.scenarios is not None:
            arrays += [self.scenarios.demand, self.scenarios.weights]
        content = b"".join(array.tobytes() for array in arrays)
        return hashlib.sha256(f"{self.shape} {self.correlation}".encode() + content).digest()


def demand_of(network: Network, settings: Settings) -> Demand:
    """The case's demand under the settings."""
    if (table := network.scenarios) is None:
        return _parametric(network, settings)
    unused = [
        name
        for name in ("sd", "cv", "correlation", "shape")
        if getattr(settings, name) != Settings.model_fields[name].default
    ]
    invented = table.hazards is not None and (table.hazards == INVENTED).all()
    note = Recorded.NO_SPREAD if invented else Caveat.NO_EFFECT
    notes = (note(settings=unused),) if unused else ()
    return replace(_table_demand(table, settings.scale), notes=(*network.notes, *notes))


@memoize(4)
def _table_demand(table: Scenarios, scale: float) -> Demand:
    scaled = replace(table, source=table.demand * scale).take(table.weights > 0)
    return scenario_demand(scaled.in_canonical_order())


def scenario_demand(table: Scenarios) -> Demand:
    """The moments and range of a table of scenarios."""
    low, high = table.demand.min(axis=0), table.demand.max(axis=0)
    mean = np.clip(table.mean, low, high)
    sd = np.sqrt(table.weights @ (table.demand - mean) ** 2)
    return Demand("scenarios", mean, sd, low, high, scenarios=table, left_out=table.left_out)


def _parametric(network: Network, settings: Settings) -> Demand:
    names, half_range = network.areas.names, _HALF_RANGE[settings.shape]
    mean, sd, low, high = (
        values * settings.scale
        for values in (network.demand, network.sd, network.low, network.high)
    )
    if settings.sd is not None or settings.cv is not None:
        sd = np.full_like(mean, settings.sd) if settings.cv is None else mean * settings.cv
        low = high = np.full_like(mean, np.nan)

    defaults, notes = [], []

    def named(areas: Mask) -> object:
        return [Group.ANY_AREA()] if areas.all() else names[areas]

    ranged = ~np.isnan(low) & ~np.isnan(high)
    if (from_range := np.isnan(sd) & ranged).any():
        defaults.append(Default.SD_FROM_RANGE(areas=named(from_range)))
        sd = np.where(from_range, (high - low) / (2 * half_range), sd)
    if (blank := np.isnan(sd)).any():
        defaults.append(Default.SD(areas=named(blank), share=DEFAULT_CV))
        sd = np.where(blank, DEFAULT_CV * mean, sd)
    if not ranged.all() and settings.approach in ("uniform", "hoeffding"):
        defaults.append(Default.RANGE(areas=named(~ranged), sds=half_range))
    start = np.where(np.isnan(low), mean - half_range * sd, low)
    high = np.where(np.isnan(high), mean + half_range * sd, high)

    if settings.shape in ("uniform", "triangular"):
        stated = mean
        mean, sd = _bounded_moments(settings.shape, start, high, mean)
        if (moved := ~np.isclose(mean, stated, rtol=_SAME_MEAN)).any():
            notes.append(Caveat.MEAN_MOVED(shape=settings.shape, areas=names[moved]))
    elif settings.shape == "lognormal":
        sd, high = np.where(mean > 0, sd, 0.0), np.where(mean > 0, high, 0.0)
    if settings.shape != "lognormal" and (sd > mean).any():
        notes.append(Caveat.WIDE_SPREAD(areas=names[sd > mean]))
    shaped = Demand(settings.shape, mean, sd, start, high, settings.correlation)
    return replace(shaped, defaults=tuple(defaults), notes=tuple(notes))


def _bounded_moments(shape: str, start: Floats, end: Floats, mean: Floats) -> tuple[Floats, Floats]:
    width = end - start
    if shape == "uniform":
        return (start + end) / 2, width / math.sqrt(12)
    rise = np.clip(3 * (mean - start) - width, 0, width)
    return start + (width + rise) / 3, np.sqrt((width**2 + rise**2 - width * rise) / 18)
