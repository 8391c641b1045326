import numpy as np
import pandas as pd
import pytest

from reliefnet.case.case import Case
from reliefnet.case.schema import limits
from reliefnet.errors import InputError
from tests.files.samples import refusal, reports

ROUTES = {"facility": ["Port", "Pass"], "area": ["West", "East"], "km": [5, 7]}
STORMS = {"scenario": ["a", "a", "b"], "area": ["West", "East", "West"], "demand": [1, 2, 3]}


def problems_of(tiny, table, **columns):
    tables = {**tiny.tables}
    start = {"distances": ROUTES, "scenarios": STORMS}.get(table)
    tables[table] = (pd.DataFrame(start) if start else tables[table]).assign(**columns)
    with pytest.raises(InputError) as caught:
        Case(**tables)
    return caught.value.problems


@pytest.mark.parametrize(
    ("table", "columns", "row", "column", "wanted"),
    [
        ("areas", {"name": ["West", "Middle", " WEST"]}, 4, "name", "BadCell.REPEATED_NAME, 2"),
        ("areas", {"name": ["West", None, "East"]}, 3, "name", "BadCell.BLANK"),
        ("areas", {"demand": [1, -2, 3]}, 3, "demand", "BadCell.NEGATIVE"),
        ("areas", {"demand": [1, None, 3]}, 3, "demand", "BadCell.BLANK"),
        ("areas", {"demand": [1, "many", 3]}, 3, "demand", "BadCell.NOT_A_NUMBER"),
        ("areas", {"demand": [1, np.inf, 3]}, 3, "demand", "BadCell.HUGE"),
        (
            "areas",
            {"low": [0, 300, 0], "high": [500, 100, 500]},
            3,
            "low",
            "BadCell.LOW_ABOVE_HIGH",
        ),
        ("areas", {"high": [500, 100, 500]}, 3, "demand", "BadCell.ABOVE_HIGH"),
        ("areas", {"low": [0, 0, 60]}, 4, "demand", "BadCell.BELOW_LOW"),
        ("areas", {"lat": [10, 110, 10]}, 3, "lat", "BadCoordinates.SWAPPED"),
        ("areas", {"lat": [10, 10, 26], "lon": [20, 23, 10]}, 4, "lat", "BadCoordinates.OUTLIER"),
        ("areas", {"lon": [20, 523_000, 26]}, 3, "lon", "BadCoordinates.OFF_GLOBE"),
        ("areas", {"lon": [20, None, 26]}, 3, "lon", "BadCoordinates.BLANK"),
        ("areas", {"lat": [10, "10°N", 10]}, 3, "lat", "BadCell.NOT_A_NUMBER"),
        ("facilities", {"capacity": [1, 1e15, np.inf]}, 3, "capacity", "BadCell.HUGE_CAPACITY"),
        ("facilities", {"status": ["OPEN", "shut", None]}, 3, "status", "BadCell.NOT_A_STATUS"),
        ("distances", {"area": ["West", "Eastt"]}, 3, "area", "Common.DID_YOU_MEAN, East"),
        ("distances", {"facility": "Port", "area": "West"}, 3, "area", "BadCell.REPEATED_PAIR, 2"),
        (
            "scenarios",
            {"probability": [0.2, 0.3, 0.5]},
            3,
            "probability",
            "BadCell.OTHER_VALUE, 0.2",
        ),
        (
            "scenarios",
            {"probability": [0.2, None, None]},
            4,
            "probability",
            "BadCell.NO_PROBABILITY",
        ),
        ("scenarios", {"probability": 0}, None, "probability", "BadTable.ZERO_PROBABILITY"),
    ],
)
def test_a_defect_is_one_problem_with_its_place_and_cure(tiny, table, columns, row, column, wanted):
    (problem,) = problems_of(tiny, table, **columns)
    assert (problem.table, problem.row, problem.column) == (table, row, column)
    assert reports([problem], wanted)
    assert problem.cure


def test_every_problem_is_listed_at_once(tiny):
    with pytest.raises(InputError) as caught:
        Case(tiny.areas.assign(sd=[-1, 1, "x"]), tiny.facilities.drop(columns="name"))
    places = [(p.table, p.row, p.value) for p in caught.value.problems]
    assert places == [("areas", 2, "-1"), ("areas", 4, "x"), ("facilities", None, None)]


def test_a_whole_table_with_swapped_coordinates_is_one_problem(tiny):
    (problem,) = problems_of(tiny, "areas", lat=tiny.areas["lon"], lon=tiny.areas["lat"])
    assert "swapped" in problem.message


def test_a_far_hub_is_not_taken_for_a_swap(tiny):
    hub = tiny.facilities.assign(lat=[10.2, 10.2, 25.0], lon=[20.0, 23.0, 55.0])
    assert Case(tiny.areas, hub).network.km.max() > 4000


def test_coordinates_or_distances_are_needed(tiny):
    sites = tiny.facilities[["name"]]
    with refusal("BadCoordinates.NONE"):
        Case(tiny.areas, sites)
    assert not Case(tiny.areas, sites, pd.DataFrame(ROUTES)).network.has_map


def test_scenarios_stand_in_for_demand(tiny):
    areas = tiny.areas.drop(columns="demand")
    with refusal("BadTable.NO_COLUMN, column=demand"):
        Case(areas, tiny.facilities)
    case = Case(areas, tiny.facilities, scenarios=pd.DataFrame(STORMS))
    assert case.network.scenarios.demand.sum() == 6


def test_tables_are_typed_copies(tiny):
    given = tiny.facilities.assign(name=[7, 8.0, " a  b"], status=["Open", "", None], floors=2)
    sites = Case(tiny.areas, given.assign(stock=["1", 2, None]).set_axis([9, 9, 4])).facilities
    assert list(sites["name"]) == ["7", "8", "a b"]
    assert list(sites["status"].fillna("")) == ["open", "", ""]
    assert list(sites["floors"]) == ["2"] * 3
    np.testing.assert_array_equal(sites["stock"], [1.0, 2.0, np.nan])
    assert list(given["status"].fillna("")) == ["Open", "", ""]


def places(prefix, n):
    return pd.DataFrame({"name": [f"{prefix}{i}" for i in range(n)], "demand": 1.0})


def test_the_largest_planned_size_passes_and_its_problems_stay_few():
    sites, areas = places("s", 800), places("a", 1200)
    routes = sites[["name"]].merge(areas[["name"]], how="cross")
    routes = routes.set_axis(["facility", "area"], axis=1)
    assert len(Case(areas, sites, routes.assign(km=1.0)).distances) == 960_000
    with refusal("BadTable.MORE_ROWS, 959950") as caught:
        Case(areas, sites, routes.assign(km=-1.0))
    assert len(caught.value.problems) == 51


def test_too_many_pairs_are_refused():
    with refusal(f"TooLarge.PAIRS, {limits.PAIRS}"):
        Case(places("a", 2001), places("s", 2000))


def located(n, **more):
    return pd.DataFrame({"name": [f"p{i}" for i in range(n)], "lat": 11.0, "lon": 30.0, **more})


def oversized(kind):
    names = [f"n{i}" for i in range(20_001)]
    scenarios = pd.DataFrame({"scenario": names, "area": "p0", "demand": 1.0})
    items = pd.DataFrame({"item": names, "count": 1.0})
    damage = pd.DataFrame({"scenario": ["n0"], "facility": "p0", "lost": 0.5})
    held = pd.DataFrame({"facility": ["p0"], "item": "n0", "quantity": 1.0})
    return {
        "TABLE": {"areas": located(20_001, demand=1.0)},
        "SITES": {"facilities": located(20_001)},
        "ITEMS": {"items": items},
        "SCENARIOS": {"areas": located(1000), "scenarios": scenarios},
        "DAMAGE": {"facilities": located(2000), "scenarios": scenarios, "damage": damage},
        "INVENTORY": {"facilities": located(2000), "items": items[:-1], "inventory": held},
    }[kind]


@pytest.mark.parametrize("kind", ["TABLE", "SITES", "ITEMS", "SCENARIOS", "DAMAGE", "INVENTORY"])
def test_each_limit_has_a_refusal_of_its_own(kind):
    with pytest.raises(InputError) as caught:
        Case(**{"areas": located(1, demand=1.0), "facilities": located(1), **oversized(kind)})
    assert [problem.what.code for problem in caught.value.problems] == [f"TooLarge.{kind}"]


def test_routes_between_many_unknown_names_need_no_matrix_of_them(refused):
    rows = "".join(f"s{i},a{i},0\n" for i in range(40_000))
    assert refused(distances="facility,area,km\n" + rows)[0].what.code == "BadCell.UNKNOWN_NAME"
