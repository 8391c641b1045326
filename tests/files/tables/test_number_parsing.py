"""Inferring the decimal mark."""

import numpy as np
import pandas as pd
import pytest

from reliefnet.case.validation.findings import Question
from reliefnet.files.tables.numbers.parsing import ParsedNumbers
from tests.files.samples import ROUTES, reports


@pytest.mark.parametrize(
    ("files", "demand"),
    [
        ({"areas": 'name,demand,wards\nNorth,1.234,"1,2"\nSouth,5,3\n'}, 1.234),
        ({"areas": 'name,demand\nNorth,"1,234"\nSouth,5\n'}, 1234),
        ({"areas": "name;demand\nNorth;1.234\nSouth;5,5\n"}, 1234),
        ({"areas": "name;demand\nNorth;1,234\nSouth;5,5\n"}, 1.234),
        ({"areas": "name;demand;sd\nNorth;1.234;2,5\nSouth;5;1\n"}, 1234),
        ({"areas": "name;demand\nNorth;1.234.567\nSouth;5.000\n"}, 1234567),
        ({"areas": 'name,demand\nNorth,"12,34,567"\nSouth,5\n'}, 1234567),
        ({"areas": "name;demand\nNorth;1.234\nSouth;5\n", "toml": 'decimal = ","'}, 1234),
        ({"areas": "name;demand\nNorth;1.234\nSouth;5\n", "toml": 'decimal = "."'}, 1.234),
        (
            {
                "areas": "name;demand\nNorth;1.234\nSouth;5\n",
                "facilities": "name;unit_cost\nPort;3,5\n",
            },
            1234,
        ),
    ],
)
def test_a_doubtful_mark_is_settled_by_the_nearest_evidence(read, files, demand):
    assert read(**files, distances=ROUTES).areas["demand"][0] == demand


@pytest.mark.parametrize(
    "areas",
    [
        "name;demand\nNorth;1.234\nSouth;5\n",
        "name;lat;lon;demand\nNorth;12.5;30.25;1.234\nSouth;10.5;30.5;5\n",
        'name,demand\nNorth,"1,234"\nSouth,"12,34"\nEast,"2,345"\n',
    ],
    ids=["no evidence", "only pasted coordinates", "a slip"],
)
def test_a_mark_without_evidence_is_asked(refused, areas):
    (question,) = refused(areas=areas, distances=ROUTES)
    assert isinstance(question, Question)
    assert (question.table, question.row, question.column) == ("areas.csv", 2, "demand")
    assert reports([question], "Ambiguity.DECIMAL, 1.234, 1234.0")


def test_a_long_column_reads_as_a_short_one_does():
    odd = ["1.234,5", "12", "1 200", "3k", "x", "1e3", "1.234"]
    cells = pd.Series([*odd, *(f"{n},5" for n in range(2500))], dtype=object)
    for mark in ".,":
        long, short = (ParsedNumbers(some).floats(mark) for some in (cells, cells[:20]))
        np.testing.assert_array_equal(long[:20], short)
    assert long[[0, 2, 6, -1]].tolist() == [1234.5, 1200, 1234, 2499.5]
