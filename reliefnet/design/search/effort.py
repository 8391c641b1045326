"""The stopping criteria of a branch-and-cut search, by the size of the problem."""

from dataclasses import dataclass

import numpy as np

from reliefnet.design.problem import Problem
from reliefnet.design.tolerances import EXACT_GAP
from reliefnet.scenarios import Scenarios

# Sizes are in sites × scenarios × losses.
_MOST_EXACT, _MOST_EXACT_IF_ROUGH, _MOST_FINE = 30_000, 3_000, 300_000
# The gaps of the main objective and of distance. On draws, finer ones are lost in sampling error.
_FINE, _COARSE, _SAMPLED = (1e-4, 2e-3), (2e-3, 1e-2), (5e-4, 1e-2)
# A tie-break takes at most this many nodes × size, and this many nodes.
_TIE_WORK, _MOST_TIE_NODES = 1_000_000, 1_000
_PATIENCE, _FIRST_WIDER_GAP, _WIDEST_GAP = (50, 1_000), 1e-4, 4e-3


@dataclass(frozen=True)
class Effort:
    """The relative gaps at which searches stop, and the nodes that a tie-break may take."""

    gap: float
    distance_gap: float
    tie_nodes: int
    patience: int

    @property
    def exact(self) -> bool:
        return self.gap <= EXACT_GAP

    def gap_after(self, nodes: int) -> float:
        """Past `patience` nodes the gap widens with the square of their number, up to 0.4%.

        The last digits of a bound can take far longer to prove than they are worth.
        """
        wider = min(_FIRST_WIDER_GAP * (nodes / self.patience) ** 2, _WIDEST_GAP)
        return max(self.gap, wider) if nodes > self.patience else self.gap


def effort_for(problem: Problem, losses: list[Scenarios], rough: bool = False) -> Effort:
    """It depends on the size alone, so that a plan does not depend on the computer's speed.

    A `rough` search is for an estimate, such as a fold of cross-validation.
    """
    size = len(problem.closed) * len(losses[0]) * len(losses)
    ties = min(_TIE_WORK // size + 1, _MOST_TIE_NODES)
    patience = int(np.clip(3 * _TIE_WORK // size, *_PATIENCE))
    if not is_complete(losses[0]):
        return Effort(*_SAMPLED, min(ties, _PATIENCE[0]), _PATIENCE[0])
    if size <= (_MOST_EXACT_IF_ROUGH if rough else _MOST_EXACT):
        return Effort(EXACT_GAP, EXACT_GAP, ties, patience)
    if size <= _MOST_FINE and not rough:
        return Effort(*_FINE, ties, patience)
    return Effort(*_COARSE, 1, _PATIENCE[0])


def is_complete(sample: Scenarios) -> bool:
    """Whether an optimum for the sample is the true one: it is a table, or demand is certain."""
    return sample.exhaustive or len(sample) == 1
