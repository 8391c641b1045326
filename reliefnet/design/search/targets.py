"""The least spending that reaches a target chance, by bisection."""

import logging
from collections.abc import Callable

from reliefnet.design.deadline import Deadline
from reliefnet.design.problem import PlannerResult

log = logging.getLogger(__name__)
_HALVINGS = 12


def least_that_reaches(
    attempt: Callable[[float], tuple[float, PlannerResult]],
    target: float,
    low: float,
    high: float,
    best: PlannerResult,
    deadline: Deadline,
) -> PlannerResult:
    """Bisect between `low`, whose chance falls short, and `high`, whose plan is `best`.

    `attempt` gives the simulated chance and the plan for a value of z, or of the budget.
    """
    for _ in range(_HALVINGS if low < high else 0):
        if deadline.is_up():
            break
        chance, result = attempt(middle := (low + high) / 2)
        log.info("bisection: %.6g gives a chance of %.4f", middle, chance)
        if chance >= target:
            high, best = middle, result
        else:
            low = middle
    return best
