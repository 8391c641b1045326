"""Release 03724ae kept any extra column as text, even under a header that now means something."""

import numpy as np
import pytest

import reliefnet as rn
from tests.released.internals import case_key
from tests.released.surface import RELEASES

REMARKS = RELEASES["03724ae"] / "remarks"


@pytest.mark.parametrize("suffix", [".zip", ".xlsx"])
def test_remarks_stay_remarks_and_the_stock_keeps_its_total(suffix):
    case = rn.load_case(REMARKS.with_suffix(suffix))
    network = case.network
    assert np.isnan(network.hours).all() and network.by_road.all()
    assert list(network.scenarios.weights) == [0.5, 0.5] and network.scenarios.frequency is None
    assert network.inventory.quantity.tolist() == [[0, 3500], [70, 0]]
    assert list(case.distances["unused hours"]) == ["9", "8", "7"]
    assert "priority" not in case.items and "expiry" not in case.inventory
    assert [note.code for note in case.reading_messages].count("Reading.REMARKS") == 6


def test_a_link_still_knows_such_a_case():
    assert case_key(rn.load_case(REMARKS.with_suffix(".zip"))) == "own-6f99e64a24"


def test_a_program_may_still_pass_remarks():
    case = rn.load_case(REMARKS.with_suffix(".zip"))
    tables = {**case.tables, "items": case.items.assign(priority="high")}
    tables["distances"] = case.distances.assign(mode="truck", hours="8 to 5")
    assert rn.Case(**tables).network.by_road.all()
