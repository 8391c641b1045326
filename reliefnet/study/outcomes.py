"""The demands that the paper tests its plans on: Step 2 of section 5.1."""

from collections.abc import Iterator

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.case.case import Case
from reliefnet.settings import ApproachName, Shape
from reliefnet.study.experiments import Means
from reliefnet.study.instances import (
    Stream,
    most_likely_demand,
    random_mean,
    random_sd,
    random_stream,
    truncated_normal,
)

TESTED_ON: dict[ApproachName, Shape] = {
    "uniform": "uniform",
    "normal": "normal",
    "hoeffding": "triangular",
    "chebyshev": "triangular",
}

_PILOT_DRAWS = 200
_BLOCK_CELLS = 250_000


def outcomes(
    case: Case, index: int, seed: int, shape: Shape, means: Means, samples: int
) -> Iterator[Floats]:
    """Blocks of realizations × areas for an instance. Their parameters are drawn once."""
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
