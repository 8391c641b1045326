from dataclasses import replace

import numpy as np
import pytest

from reliefnet import Settings
from reliefnet.design.problem import Allocation, Problem
from reliefnet.design.verify import verify
from reliefnet.errors import SolverError
from reliefnet.messages import Rule


def changed(array, index, value):
    array = array.copy()
    array[index] = value
    return array


# Sites and areas are in the order Junction, Pass, Port and East, Middle, West. Junction is open.
SOUND = Allocation(
    is_open=np.array([True, False, False]),
    stock=np.array([30.0, 0, 0]),
    linked=np.array([[True] * 3, [False] * 3, [False] * 3]),
    quantity=np.array([[10.0] * 3, [0] * 3, [0] * 3]),
)
BREACHES = {
    "exceeds the budget": {"budget": 125.9},
    "exceeds a capacity": {"stock": changed(SOUND.stock, 0, 400.1)},
    "has negative stock": {"quantity": changed(SOUND.quantity, (0, 0), -1)},
    "stocks a site that is not open": {"stock": changed(SOUND.stock, 1, 1)},
    "links a site that is not open": {"linked": changed(SOUND.linked, (1, 0), True)},
    "exceeds the rescue radius": {"radius_km": 400},
    "leaves an area without a site": {
        "linked": changed(SOUND.linked, (0, 0), False),
        "quantity": changed(SOUND.quantity, (0, 0), 0),
    },
    "ships where there is no link": {"quantity": changed(SOUND.quantity, (1, 0), 1e-12)},
    "ships more than a site holds": {"stock": changed(SOUND.stock, 0, 29.9)},
    "uses a closed site": {"closed_sites": ["Junction"]},
    "shuts a site that must stay open": {"open_sites": ["Port"]},
    "opens too many sites": {"max_sites": 1, "is_open": changed(SOUND.is_open, 2, True)},
    "leaves an area with less than its cover": {"approach": "served", "cover": 31},
}


def test_every_rule_of_the_last_check_has_a_breach_here():
    assert set(BREACHES) == {str(rule()) for name, rule in vars(Rule).items() if name.isupper()}


@pytest.mark.parametrize("rule", BREACHES)
def test_the_last_check_names_the_one_rule_that_is_broken(tiny, rule):
    verify(Problem.of(tiny, Settings()), SOUND, 126)
    changes = BREACHES[rule]
    arrays = {name: value for name, value in changes.items() if hasattr(SOUND, name)}
    settings = Settings(**{name: value for name, value in changes.items() if name not in arrays})
    with pytest.raises(SolverError, match=f"^The solver's plan {rule}, so it was thrown away"):
        verify(Problem.of(tiny, settings), replace(SOUND, **arrays), settings.budget or 1e9)
