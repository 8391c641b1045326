"""Units and matrix layouts of distances and demand."""

import numpy as np
import pytest

from tests.files.samples import reports


@pytest.mark.parametrize(
    ("distances", "toml"),
    [
        ("facility,area,Distance (m)\nPort,North,40000\nPort,South,60000\nHill,North,20000", ""),
        ("facility,area,distance\n,,m\nPort,North,40000\nPort,South,60000\nHill,North,20000", ""),
        ("facility,area,hours\nPort,North,1\nPort,South,1.5\nHill,North,0.5", "speed_kmh = 40"),
        (",North,South\nPort,40,60\nHill,20,\n", ""),
        ("code,area,Hill,Port\n1,North,20,40\n2,South,-,60\n", ""),
        ("Travel time in minutes\n,North,South\nPort,60,90\nHill,30,\n", "speed_kmh = 40"),
    ],
)
def test_distances_may_be_long_or_wide_and_in_other_units(read, distances, toml):
    case = read(distances=distances, toml=toml)
    np.testing.assert_allclose(case.network.km, [[20, np.inf], [40, 60]])
    assert case.reading_notes


@pytest.mark.parametrize(
    ("distances", "row", "column", "wanted"),
    [
        ("facility,area,duration\nPort,North,900\n", None, "duration", "Ambiguity.NO_TIME_UNIT"),
        (
            "facility,area,distance\nPort,North,24000000\n",
            None,
            "distance",
            "Ambiguity.WHICH_UNIT",
        ),
        (",North,South\nPort,40,60\nHill,20,-3\n", 3, "South", "BadCell.NEGATIVE"),
        (",North,Souht\nPort,40,60\n", 1, None, "Common.DID_YOU_MEAN, South"),
    ],
)
def test_bad_distances_are_refused_where_they_stand(refused, distances, row, column, wanted):
    (problem,) = refused(distances=distances)
    assert (problem.row, problem.column) == (row, column)
    assert reports([problem], wanted)


def test_wide_scenarios_keep_a_quiet_year_and_read_percentages(read):
    case = read(scenarios="event,probability,North,South,Total\nFlood,25%,5,7,12\nCalm,75%,,,0\n")
    scenarios = case.network.scenarios
    assert scenarios.demand.tolist() == [[0, 0], [5, 7]]
    assert scenarios.weights.tolist() == [0.75, 0.25]


def test_people_are_not_taken_for_units_without_a_word(read, refused):
    areas = "name,lat,lon,People affected,sd\nNorth,11,30,1000,50\n"
    assert [p.option for p in refused(areas=areas)] == ["demand_in"]
    assert "people_per_unit" in refused(areas=areas, toml='demand_in = "people"')[0].cure
    case = read(areas=areas, toml='demand_in = "people"\npeople_per_unit = 5')
    assert case.areas.loc[0, ["demand", "sd"]].tolist() == [200, 10]
