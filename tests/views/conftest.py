import pytest

from reliefnet import solve
from tests.views.scored import SETTINGS


@pytest.fixture
def plan(tiny):
    return solve(tiny, SETTINGS)
