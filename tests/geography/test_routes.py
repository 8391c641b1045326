from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

from reliefnet import Case, load_case
from reliefnet.case.network import great_circle_km
from reliefnet.geography.paths import km_within, line_km
from reliefnet.hazard.starter import build_starter
from tests.geography.dry_roads import wet_roads


def case_of(sites, areas):
    """From rows of lat and lon."""
    site_table, area_table = (
        pd.DataFrame(rows, columns=["lat", "lon"]).assign(
            name=[f"{n:03}" for n in range(len(rows))]
        )
        for rows in (sites, areas)
    )
    return Case(area_table.assign(demand=1.0), site_table)


def straight(network):
    return 1.32 * great_circle_km(network.sites, network.areas)


def test_a_path_bends_at_the_corners_of_a_gulf():
    land = shapely.box(0, 0, 3, 3).difference(shapely.box(1, -1, 2, 2))
    points = np.array([[0.5, 0.5], [2.5, 0.5], [0.5, 2.5]])
    km = km_within([land], points, np.zeros(3, int), np.array([0]), np.array([1, 2]))
    path = np.array([points[0], [1, 2], [2, 2], points[1]])
    assert km[0] == pytest.approx([line_km(path[1:], path[:-1]).sum(), 222.39], 1e-4)


@pytest.mark.parametrize(
    ("start", "end", "by_road", "least", "most"),
    [
        pytest.param((23.22, -106.42), (22.89, -109.91), False, 330, 520, id="Mazatlán-Cabo"),
        pytest.param((18.65, -74.12), (19.94, -72.83), True, 400, 560, id="round the Gonâve gulf"),
        pytest.param((22.57, 88.36), (23.84, 91.28), True, 1200, 1700, id="round Bangladesh"),
        pytest.param((25.77, -80.19), (24.56, -81.78), True, 240, 340, id="Key West"),
        pytest.param((34.66, 133.93), (33.56, 133.53), True, 150, 200, id="Shikoku"),
        pytest.param((40.82, 140.74), (41.77, 140.73), False, 90, 200, id="Hokkaido"),
        pytest.param((11.24, 125.0), (11.78, 124.89), True, 70, 120, id="San Juanico"),
        pytest.param((22.7, 90.37), (22.69, 90.65), False, 20, 120, id="Bhola"),
        pytest.param((43.04, -87.91), (42.96, -85.67), True, 380, 520, id="round Lake Michigan"),
        pytest.param((-18.14, 178.44), (-18.23, -178.81), False, 280, 320, id="across 180°"),
        pytest.param((-1.29, 36.82), (-1.95, 30.06), True, 950, 1250, id="Nairobi-Kigali"),
    ],
)
def test_own_coordinates_get_routes_that_exist(start, end, by_road, least, most):
    network = case_of([start], [end]).network
    assert network.by_road.item() == by_road
    assert least < network.km.item() < most
    assert np.isnan(network.hours.item()) == by_road


def test_a_crossing_takes_its_delay_and_the_speed_of_a_boat():
    network = case_of([(-17.74, 168.31)], [(-19.54, 169.28)]).network
    assert network.hours.item() == pytest.approx(6 + network.km.item() / 25, abs=0.2)


@pytest.mark.parametrize(
    "corner", [(47, 1), (-1, -1), (-40, -130), (85, 0)], ids=["France", "0, 0", "ocean", "pole"]
)
def test_a_clear_way_and_an_unknown_one_are_straight(corner):
    points = corner + np.random.default_rng(0).uniform(0, 2, (20, 2))
    network = case_of(points[:5], points[5:]).network
    assert (network.km == straight(network)).all()
    assert network.by_road.all()


def test_straight_roads_can_be_asked_for():
    case = case_of([(18.65, -74.12)], [(19.94, -72.83)])
    network = replace(case, info=case.info.replace(routes="straight")).network
    assert network.km == straight(network) < case.network.km


@pytest.mark.parametrize("code", ["HT", "PH", "JP", "FJ", "DK", "HR"])
def test_no_road_of_a_starter_case_crosses_open_water(code):
    case = build_starter(code, share=0.01).case
    assert not wet_roads(case, code)
    lines = straight(case.network)
    rows = case.distances.sort_values(["facility", "area"])
    if len(rows) == lines.size:  # the check can fail
        assert wet_roads(replace(case, distances=rows.assign(km=lines.ravel(), mode="road")), code)


def errors(network, true):
    """The mean absolute log error of our km, and that of 1.32 × the straight line."""
    far = np.isfinite(true) & (true > 20) & (straight(network) > 20)
    return [np.abs(np.log(km[far] / true[far])).mean() for km in (network.km, straight(network))]


def test_estimates_are_nearer_to_chinas_roads_than_straight_lines_are():
    case = load_case("rammasun")
    estimated = replace(case, distances=None, info=case.info.replace(routes="land"))
    ours, lines = errors(estimated.network, case.network.km)
    assert ours <= lines


def test_estimates_are_as_near_to_madagascars_roads(outside):
    table = pd.read_csv(outside / "madagascar" / "distanceMatrix.csv")
    ends = ["depotGglLat", "depotGglLong"], ["disasterGglLat", "disasterGglLong"]
    true = table.pivot_table("distance_km", *ends)
    ours, lines = errors(case_of(list(true.index), list(true.columns)).network, true.to_numpy())
    assert ours <= lines
