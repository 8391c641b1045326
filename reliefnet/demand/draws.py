"""Monte Carlo draws of demand, from a one-factor Gaussian copula."""

from collections.abc import Iterator
from enum import IntEnum
from functools import partial

import numpy as np

from reliefnet.arrays import Floats
from reliefnet.cache.memory import memoize
from reliefnet.demand.model import Demand
from reliefnet.scenarios import Scenarios

_BLOCK_CELLS = 500_000
_BLOCK_ROWS = 10_000
_CACHE_BYTES = 64 * 2**20


class Stream(IntEnum):
    """Independent random streams under one seed."""

    TEST = 0
    DESIGN = 1
    FAILURES = 2
    FOLDS = 3


def scenarios_of(
    demand: Demand, samples: int, seed: int, stream: Stream = Stream.TEST
) -> Scenarios:
    """The case's table of scenarios if it has one, or else `samples` equally likely draws."""
    if demand.scenarios is not None:
        return demand.scenarios
    blocks = partial(_blocks, demand, samples, seed, stream)
    return Scenarios(blocks, np.full(samples, 1 / samples), left_out=demand.left_out)


def _blocks(demand: Demand, samples: int, seed: int, stream: Stream) -> Iterator[Floats]:
    size = int(np.clip(_BLOCK_CELLS // len(demand.mean), 1, _BLOCK_ROWS))
    for index, first in enumerate(range(0, samples, size)):
        yield _block(demand, (seed, int(stream), index), min(size, samples - first))


@memoize(
    _CACHE_BYTES,
    size_of=lambda block: block.nbytes,
    key=lambda demand, entropy, rows: (demand.fingerprint, entropy, rows),
)
def _block(demand: Demand, entropy: tuple[int, int, int], rows: int) -> Floats:
    # Common random numbers: one seed gives the same normal scores under any shape or spread.
    normals = np.random.default_rng(entropy).standard_normal((rows, len(demand.mean) + 1))
    score = normals[:, 1:]
    if rho := demand.correlation:
        score = np.sqrt(rho) * normals[:, :1] + np.sqrt(1 - rho) * score
    return np.maximum(_from_normal_scores(demand, score), 0.0)


def extreme(demand: Demand) -> Floats:
    """For each area, a demand that is exceeded about 3 times in 100,000."""
    if demand.scenarios is not None:
        return demand.high
    return _from_normal_scores(demand, np.full_like(demand.mean, 4.0))


def _from_normal_scores(demand: Demand, score: Floats) -> Floats:
    mean, width = demand.mean, demand.high - demand.start
    if demand.shape == "normal":
        return mean + demand.sd * score
    if demand.shape == "lognormal":
        variance = np.log1p((demand.sd / np.where(mean > 0, mean, 1.0)) ** 2)
        return mean * np.exp(np.sqrt(variance) * score - variance / 2)
    from scipy.special import ndtr  # slow to import, and only needed here

    share = ndtr(score)
    if demand.shape == "uniform":
        return demand.start + width * share
    rise = np.clip(3 * (mean - demand.start) - width, 0, width)
    return np.where(
        share * width < rise,
        demand.start + np.sqrt(share * width * rise),
        demand.high - np.sqrt((1 - share) * width * (width - rise)),
    )
