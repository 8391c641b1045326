"""Generate seeded random problem instances and test demands, as the research paper describes."""

from collections.abc import Iterator
from dataclasses import replace
from enum import IntEnum
from functools import cache
from typing import Literal

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.case.case import Case
from reliefnet.files.load import load_case
from reliefnet.i18n.wording import mark_term
from reliefnet.settings import ApproachName, Shape

Means = Literal["fresh", "forecast"]

TESTED_ON: dict[ApproachName, Shape] = {
    "uniform": "uniform",
    "normal": "normal",
    "hoeffding": "triangular",
    "chebyshev": "triangular",
}
CASE_RADIUS_KM = 500.0
SQUARE_RADIUS_KM = 600.0

_SIDE_KM = 700.0
_FORECAST_DRAWS, _PILOT_DRAWS = 100, 200
_BLOCK_CELLS = 250_000
_KM_PER_DEGREE = 111.195
# The square is nowhere. On a map it is drawn on the equator, over open sea.
_SQUARE_CORNER_LON = -135.0


class Stream(IntEnum):
    """Independent random streams of one instance."""

    CASE = 0
    SQUARE = 1
    OUTCOMES = 2


def random_stream(seed: int, index: int, stream: Stream) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream, index)))


def case_instance(index: int, seed: int) -> Case:
    """Rammasun's 26 sites and 42 areas with random forecasts, costs and capacities (5.1)."""
    rng, base = random_stream(seed, index, Stream.CASE), _rammasun()
    return replace(
        base,
        areas=base.areas.assign(**_forecast(rng, base.areas["demand"].to_numpy(float))),
        facilities=base.facilities.assign(**_terms(rng, base.facilities, base.facilities)),
        info=base.info.replace(
            title=mark_term("Random Rammasun instance {n} (seed {seed})").format(
                n=index + 1, seed=seed
            )
        ),
    )


def square_instance(index: int, seed: int, sites: int = 80, areas: int = 120) -> Case:
    """Sites and areas scattered over a square, each like a random one of Rammasun's (section 6)."""
    rng, base = random_stream(seed, index, Stream.SQUARE), _rammasun()
    site_xy, area_xy = (rng.uniform(0, _SIDE_KM, (n, 2)) for n in (sites, areas))
    likely = rng.choice(base.areas["demand"].to_numpy(float), areas)
    cost_like, size_like = (
        base.facilities.iloc[rng.integers(len(base.facilities), size=sites)] for _ in range(2)
    )
    area_table = _places("Area", area_xy).assign(**_forecast(rng, likely))
    site_table = _places("Site", site_xy).assign(**_terms(rng, cost_like, size_like))
    distances = pd.DataFrame(
        {
            "facility": site_table["name"].array.take(np.repeat(np.arange(sites), areas)),
            "area": area_table["name"].array.take(np.tile(np.arange(areas), sites)),
            "km": np.linalg.norm(site_xy[:, None] - area_xy, axis=2).ravel(),
        }
    )
    info = base.info.replace(
        title=mark_term("Random {sites} × {areas} instance {n} (seed {seed})").format(
            sites=sites, areas=areas, n=index + 1, seed=seed
        ),
        credits=[
            "Generated as in section 6 of Shu, Song, Wang, Yang and Zhu, “Humanitarian Relief "
            "Network Design”. The places are imaginary, and so is their position on the map."
        ],
    )
    return Case(area_table, site_table, distances, info=info)


def outcomes(
    case: Case, index: int, seed: int, shape: Shape, means: Means, samples: int
) -> Iterator[Floats]:
    """Test demands (5.1, Step 2) in blocks of draws × areas. Their parameters are drawn once."""
    rng, likely = random_stream(seed, index, Stream.OUTCOMES), most_likely_demand(case)
    areas = len(likely)
    # All four are drawn whatever is asked, so that shapes and readings differ in nothing else.
    mean, mode = random_mean(rng, likely), random_mean(rng, likely)
    sd, normal_sd = random_sd(rng, areas), random_sd(rng, areas)
    if means == "forecast":
        mean, sd = case.network.demand, case.network.sd
    pilot = truncated_normal(rng, mean, sd, _PILOT_DRAWS)
    low, high = pilot.min(axis=0), pilot.max(axis=0)

    size = max(1, _BLOCK_CELLS // areas)
    for first in range(0, samples, size):
        rows = min(size, samples - first)
        if shape == "normal":
            yield truncated_normal(rng, pilot.mean(axis=0), normal_sd, rows)
        elif shape == "uniform":
            yield rng.uniform(low, high, (rows, areas))
        else:
            # The paper draws the mode apart from the range, so it can fall outside.
            yield rng.triangular(low, np.clip(mode, low, high), high, (rows, areas))


def most_likely_demand(case: Case) -> Floats:
    """The paper's D^M for each of an instance's `network.areas`."""
    by_name = case.areas.set_index("name")["most_likely"]
    return by_name[case.network.areas.names].to_numpy(float)


def random_mean(rng: np.random.Generator, likely: Floats) -> Floats:
    return rng.uniform(0.9 * likely, 1.1 * likely)


def random_sd(rng: np.random.Generator, areas: int) -> Floats:
    return rng.uniform(10, 30, areas)


def truncated_normal(rng: np.random.Generator, mean: Floats, sd: Floats, rows: int) -> Floats:
    """Rows × areas of the normal truncated to [0, ∞), by rejection sampling."""
    values = mean + sd * rng.standard_normal((rows, len(mean)))
    row, area = np.nonzero(values < 0)
    while row.size:
        values[row, area] = again = rng.normal(mean[area], sd[area])
        row, area = row[again < 0], area[again < 0]
    return values


@cache
def _rammasun() -> Case:
    return load_case("rammasun")


def _forecast(rng: np.random.Generator, likely: Floats) -> dict[str, Floats]:
    mean, sd = random_mean(rng, likely), random_sd(rng, len(likely))
    sample = truncated_normal(rng, mean, sd, _FORECAST_DRAWS)
    # Every draw for a tiny area can exceed its untruncated mean, and a range must hold the mean.
    low = np.minimum(sample.min(axis=0), mean)
    return {"demand": mean, "sd": sd, "low": low, "high": sample.max(axis=0), "most_likely": likely}


def _terms(
    rng: np.random.Generator, cost_like: pd.DataFrame, size_like: pd.DataFrame
) -> dict[str, Floats]:
    """Appendices B.5 and B.6. The shipped case holds the middle of each range."""
    n = len(cost_like)
    leeway = np.where(size_like["level"] == "national", 6000.0, 4000.0)
    return {
        "fixed_cost": cost_like["fixed_cost"].to_numpy(float) + rng.uniform(-200, 200, n),
        "unit_cost": rng.uniform(2.4, 4.4, n),
        "capacity": size_like["capacity"].to_numpy(float) + rng.uniform(-leeway, leeway),
    }


def _places(kind: str, xy: Floats) -> pd.DataFrame:
    names = [f"{kind} {n + 1:0{len(str(len(xy)))}}" for n in range(len(xy))]
    east, north = xy.T / _KM_PER_DEGREE
    return pd.DataFrame({"name": names, "lat": north, "lon": _SQUARE_CORNER_LON + east})
