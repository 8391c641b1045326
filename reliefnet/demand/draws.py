"""Realizations of demand, made block by block so that memory does not grow with their number."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.special import ndtr

from reliefnet.arrays import Floats
from reliefnet.caching import memoize
from reliefnet.demand.model import Demand

_BLOCK_CELLS = 500_000
_BLOCK_ROWS = 10_000
_CACHE_BYTES = 64 * 2**20


class Stream(IntEnum):
    """Independent random streams under one seed."""

    TEST = 0
    DESIGN = 1
    FAILURES = 2
    FOLDS = 3


@dataclass(frozen=True, eq=False)
class Draws:
    """`samples` equally likely realizations, or each scenario once with its probability."""

    demand: Demand
    samples: int
    seed: int
    stream: Stream = Stream.TEST

    @property
    def exhaustive(self) -> bool:
        """Whether these are all the outcomes there are, so that there is no sampling error."""
        return self.demand.scenarios is not None

    @property
    def weights(self) -> Floats:
        if self.demand.scenarios is not None:
            return self.demand.scenarios.probability
        return np.full(self.samples, 1 / self.samples)

    def blocks(self) -> Iterator[Floats]:
        """Read-only blocks of realizations × areas."""
        if self.demand.scenarios is not None:
            yield self.demand.scenarios.demand
            return
        size = int(np.clip(_BLOCK_CELLS // len(self.demand.mean), 1, _BLOCK_ROWS))
        for index, first in enumerate(range(0, self.samples, size)):
            rows = min(size, self.samples - first)
            yield _block(self.demand, (self.seed, int(self.stream), index), rows)

    def weighted_blocks(self) -> Iterator[tuple[Floats, Floats]]:
        """Each block's weights, and the block."""
        weights, first = self.weights, 0
        for block in self.blocks():
            yield weights[first : first + len(block)], block
            first += len(block)

    def matrix(self) -> Floats:
        """All realizations at once."""
        return np.concatenate(list(self.blocks()))


@memoize(
    _CACHE_BYTES,
    size_of=lambda block: block.nbytes,
    key=lambda demand, entropy, rows: (demand.fingerprint, entropy, rows),
)
def _block(demand: Demand, entropy: tuple[int, int, int], rows: int) -> Floats:
    # A Gaussian copula with one common factor: the same seed gives the same luck in any setting.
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
    share = ndtr(score)
    if demand.shape == "uniform":
        return demand.start + width * share
    rise = np.clip(3 * (mean - demand.start) - width, 0, width)
    return np.where(
        share * width < rise,
        demand.start + np.sqrt(share * width * rise),
        demand.high - np.sqrt((1 - share) * width * (width - rise)),
    )
