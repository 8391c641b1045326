"""A plan without its caveats as numbers alone. Its case gives back the names."""

from dataclasses import fields
from typing import Any

import numpy as np

from reliefnet.case.case import Case
from reliefnet.design.losses import losses_of
from reliefnet.design.plan import Figures, Plan
from reliefnet.design.problem import Allocation, Problem
from reliefnet.design.verify import verify
from reliefnet.messages import Message
from reliefnet.settings import Settings
from reliefnet.simulation.score import Score


def to_numbers(plan: Plan) -> dict[str, Any] | None:
    """None if a note holds more than numbers."""
    if not all(isinstance(value, int | float) for note in plan.notes for _, value in note.values):
        return None
    allocation = plan.allocation
    return {
        "figures": {field.name: getattr(plan, field.name) for field in fields(Figures)},
        "score": plan.score.to_dict(),
        "open": np.flatnonzero(allocation.is_open),
        "stock": allocation.stock,
        "links": np.flatnonzero(allocation.linked),
        "quantities": allocation.quantity[allocation.linked],
        "notes": [(note.code, note.values) for note in plan.notes],
        "loss": _losses(plan.problem, plan.settings).index(plan.loss) if plan.loss else None,
    }


def from_numbers(case: Case, settings: Settings, values: dict[str, Any]) -> Plan:
    """It is verified like any other plan."""
    problem, shape = Problem.of(case, settings), case.network.km.shape
    is_open, linked, quantity = np.zeros(shape[0], bool), np.zeros(shape, bool), np.zeros(shape)
    is_open[values["open"]] = linked.flat[values["links"]] = True
    quantity[linked] = values["quantities"]
    allocation = Allocation(is_open, np.array(values["stock"], float), linked, quantity)
    verify(problem, allocation, values["figures"]["budget"])
    return Plan(
        case,
        settings,
        allocation,
        Score.from_dict(values["score"]),
        tuple(Message(code, tuple(map(tuple, items))) for code, items in values["notes"]),
        None if values["loss"] is None else _losses(problem, settings)[values["loss"]],
        **values["figures"],
    )


def _losses(problem: Problem, settings: Settings) -> list[Message]:
    return [loss.loss for loss in losses_of(problem, settings, problem.test_scenarios(settings))]
