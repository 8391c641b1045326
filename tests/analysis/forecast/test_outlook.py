import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import linprog

from reliefnet import Case, InputError, Settings, forecast, load_case
from reliefnet.analysis.forecast import threat
from reliefnet.analysis.forecast.moves import MOST_ROUTES, after
from reliefnet.analysis.forecast.outlook import LOADING_HOURS
from reliefnet.case.schema.info import CaseInfo
from reliefnet.cli.main import main
from reliefnet.files.write import case_files, case_workbook
from reliefnet.hazard import wind
from reliefnet.project.project import Project, open_project, save_project
from tests.makers import matrix_case

START = pd.Timestamp("2026-09-01")


def storm(lat=15.0, lon=120.0, hours=72):
    """Westwards at 115 knots, passing `lon` after so many hours."""
    leads = np.arange(0, 121, 24)
    east = (lon + (hours - leads) / 7 + 180) % 360 - 180
    return pd.DataFrame({"time": START + leads * threat.HOUR, "lat": lat, "lon": east, "wind": 115})


def coast(seed, items=False, lat=15.0, lon=120.0):
    """Six towns, each a site, with most of the stock far from the storm's way."""
    rng = np.random.default_rng(seed)
    towns = pd.DataFrame({"name": list("ABCDEF"), "lat": lat + np.linspace(-1, 8, 6)})
    towns["lon"] = (lon + rng.uniform(-1, 1, 6) + 180) % 360 - 180
    stock = rng.integers(0, 3000, 6) * np.array([0, 1, 0, 1, 2, 3])
    sites = towns.assign(capacity=stock + rng.integers(500, 9000, 6))
    sites["status"] = [
        "candidate",
        "candidate",
        "closed" if seed % 2 else "candidate",
        *["open"] * 3,
    ]
    areas = towns.assign(population=rng.integers(1e5, 1e6, 6), demand=100)
    info = CaseInfo(people_per_unit=5, routes="straight")
    if not items:
        return Case(areas, sites.assign(stock=stock), info=info)
    kinds = pd.DataFrame({"item": ["Net", "Tent"], "count": [2, 0.5], "priority": [1, 3]})
    held = [
        (n, item, s * c // 1)
        for item, c in (("Net", 1.5), ("Tent", 0.3))
        for n, s in zip("ABCDEF", stock, strict=True)
    ]
    inventory = pd.DataFrame(held, columns=["facility", "item", "quantity"])
    return Case(areas, sites, info=info, items=kinds, inventory=inventory)


@pytest.mark.parametrize("seed", range(8))
def test_moves_conserve_stock_and_keep_their_limits_and_deadlines(seed):
    case, limit = coast(seed, items=seed >= 4), [None, 1234][seed // 2 % 2]
    track = storm(hours=[72, 40, 60][seed % 3])
    found = forecast(case, track, Settings(closed_sites=("B",) * (seed == 2)), move_limit=limit)
    held, moves, sites = found.held, found.moves, pd.Index(case.network.sites.names)
    assert 0 < moves["rank"].max() <= MOST_ROUTES
    assert all(float(f"{n:.2g}") == n >= 1 for n in moves["quantity"])
    for k, item in enumerate(held.names):
        own = moves[moves["item"] == item]
        sent, taken = (
            own.groupby(end)["quantity"].sum().reindex(sites, fill_value=0)
            for end in ("source", "site")
        )
        assert (sent <= held.quantity[k]).all() and sent.sum() / held.count[k] <= (limit or np.inf)
        assert ((held.quantity[k] + taken) / held.count[k] <= case.network.capacity).all()
        assert list(after(held, found.loads).quantity[k]) == list(held.quantity[k] + taken - sent)
    assert not set(moves["site"]) & {"C" * (seed % 2), "B" * (seed == 2)}
    assert (moves["new_site"] == moves["site"].isin(["A", "C"])).all()
    for move in moves.itertuples():
        leaves = pd.Timestamp(move.leave_by).tz_localize(None)
        assert leaves >= START + LOADING_HOURS * threat.HOUR
        # The forecast line, cut off at the arrival, has brought no gale to either end.
        hours = wind.hourly(track.assign(event=0, pressure=np.nan))
        so_far = replace(hours, drop=hours.drop * (hours.time <= leaves + move.hours * threat.HOUR))
        ends = found.threat.exposure.sites[sites.get_indexer([move.source, move.site])]
        assert wind.peak_winds(so_far, ends).max() < wind.GALE
    assert found.after.mean_wait_hours < found.before.mean_wait_hours


def full_program(found, tracks, limit):
    """The least wait plus tolls, with a flow for each track and pair."""
    problem, held, n = found.problem, found.held.quantity[0], len(found.hours)
    each, one, count = sparse.eye(n), np.ones((1, n)), len(tracks)
    out, into, m = sparse.kron(each, one), sparse.kron(one, each), len(tracks.mean)
    sent, received = sparse.kron(each, np.ones((1, m))), sparse.kron(one, sparse.eye(m))
    surviving = sparse.vstack([sparse.diags(row) for row in tracks.survival])
    rows = sparse.bmat(
        [
            [surviving @ (out - into), sparse.kron(sparse.eye(count), sent)],
            [None, sparse.kron(sparse.eye(count), received)],
            [out, None],
            [into, None],
            [np.ones((1, n * n)), None],
        ]
    )
    room = np.minimum(problem.network.capacity - held, held.sum()) * ~problem.closed
    spare = found.spare(tracks)[0]
    most = np.r_[(tracks.survival * held).ravel(), tracks.demand.ravel(), spare, room, limit]
    saved = np.where(problem.in_time, problem.horizon - problem.hours, 0).ravel()
    cost = np.r_[np.nan_to_num(found.toll.ravel(), posinf=0), -np.kron(tracks.weights, saved)]
    bounds = [(0, None if ok else 0) for ok in found.allowed.ravel()] + [(0, None)] * count * n * m
    return linprog(cost, rows, most, bounds=bounds).fun


@pytest.mark.parametrize("seed", range(5))
def test_the_moves_match_a_full_program(seed):
    limit = [1e9, 2500][seed % 2]
    found = forecast(coast(seed), storm(hours=45 + 8 * seed), move_limit=limit)
    tracks = found.threat.scenarios.take(slice(60))
    best, unmoved = full_program(found, tracks, limit), full_program(found, tracks, 0)
    assert found.mover(tracks).best()[1] == pytest.approx(unmoved - best, rel=2e-3)
    loads = found.mover(tracks).shortlist()
    net = sum(one.gain - found.toll[one.source, one.target] * one.quantity[0] for one in loads)
    assert 0.9 * (unmoved - best) <= net <= (unmoved - best) * (1 + 1e-6)


def test_two_tracks_in_three_stay_inside_the_cone(monkeypatch):
    drawn, hourly = [], wind.hourly
    monkeypatch.setattr(wind, "hourly", lambda tracks: hourly(drawn.append(tracks) or tracks))
    forecast(coast(0), storm())
    at = drawn[0][drawn[0]["time"] == START + 72 * threat.HOUR][1:]
    miles = 60 * np.hypot(at["lat"] - 15, (at["lon"] - 120) * np.cos(np.radians(15)))
    assert (miles <= 122).mean() == pytest.approx(2 / 3, abs=0.02)
    assert at["wind"].std() == pytest.approx(18, rel=0.02)


def test_tracks_that_harm_nobody_count():
    near, far = forecast(coast(0), storm(lat=11.5)), forecast(coast(0), storm(lat=-15))
    assert 0.05 < near.chance_of_disaster < 0.6 and near.need["low"] == 0 < near.need["high"]
    assert near.chance_needless is None or near.chance_needless >= 1 - near.chance_of_disaster
    assert (
        far.chance_of_disaster == 0
        and far.moves.empty
        and json.dumps(far.to_dict(), allow_nan=False)
    )


def test_the_date_line_in_the_south_is_like_anywhere_else():
    here, there = (forecast(coast(0, lat=-20, lon=lon), storm(-20, lon)) for lon in (165, 180))
    assert there.chance_of_disaster == pytest.approx(here.chance_of_disaster, abs=0.05)
    assert there.need["mean"] == pytest.approx(here.need["mean"], rel=0.15) and len(there.moves)


def test_a_far_outpost_keeps_its_little_stock():
    def sources(stock):
        towns = pd.DataFrame({"name": ["Coast", "Isle", "Town"], "lat": [15, 24, 19], "lon": 120})
        sites = towns.assign(stock=[0, stock, 20_000], capacity=[1e6, stock, 20_000])
        areas = towns.assign(population=[5e7, 0, 0], demand=1)
        case = Case(areas, sites, info=CaseInfo(routes="straight"))
        return set(forecast(case, storm()).moves["source"])

    assert sources(2000) == {"Town"} and "Isle" in sources(9000)


def test_a_site_in_the_storms_way_is_not_stripped_for_a_bigger_town():
    def sent(people):
        towns = pd.DataFrame({"name": ["City", "Port"], "lat": [15, 16.8], "lon": 120})
        areas, sites = (
            towns.assign(population=[5e7, people], demand=1),
            towns.assign(stock=[1, 8000]),
        )
        case = Case(areas, sites, info=CaseInfo(routes="straight"))
        return forecast(case, storm().assign(wind=85)).moves["quantity"].sum()

    assert sent(0) == 8000 and sent(2e6) == 4000


@pytest.mark.parametrize(
    ("track", "cut"),
    [
        (storm()[:3], True),
        (storm()[:4], True),
        (storm()[:3].assign(wind=30), False),
        (storm(lat=-15)[:3], False),
        (storm(), False),
    ],
    ids=["a day short", "at landfall", "weak", "heading elsewhere", "whole"],
)
def test_a_forecast_that_stops_short_says_so(track, cut):
    case = coast(0)
    found = forecast(replace(case, areas=case.areas.assign(lon=[119, *[120] * 5])), track)
    assert ("Ahead.CUT_SHORT" in [note.code for note in found.notes]) == cut


def test_no_warehouse_is_reloaded_to_save_minutes():
    def loads(lat):
        towns = pd.DataFrame({"name": ["City", "Depot"], "lat": [15, lat], "lon": 120})
        areas, sites = towns.assign(population=[5e7, 0], demand=1), towns.assign(stock=[1, 80_000])
        found = forecast(
            Case(areas, sites, info=CaseInfo(routes="straight")), storm().assign(wind=85)
        )
        assert found.mover(found.threat.scenarios).best()[0].any()
        return found.loads

    assert not loads(15.7) and loads(17)


def test_a_later_start_leaves_less_to_do():
    late = forecast(coast(0), storm(), now="2026-09-04T06:00+08:00")
    assert late.now == START + 70 * threat.HOUR
    assert late.moves.empty and late.notes[0].code == "Ahead.OLD"


def test_a_case_without_populations_or_without_positions():
    case = coast(0)
    found = forecast(replace(case, areas=case.areas.drop(columns="population")), storm())
    assert found.notes[-1].code == "Ahead.NO_POPULATION" and found.need["mean"] > 0
    with pytest.raises(InputError) as error:
        forecast(matrix_case([[10]], {"demand": [5]}), storm())
    assert error.value.reason.code == "Ahead.NO_COORDINATES"


def test_the_forecast_is_saved_with_the_case(tmp_path):
    given = forecast(case := coast(0), storm())
    case = replace(
        case, info=case.info.replace(forecast=replace(given.advisory, name="Ana").encode())
    )
    for name, data in case_files(case).items():
        (tmp_path / name).write_bytes(data.replace(b"\n", b"\r\n"))  # as if edited by hand
    (book := tmp_path / "book").mkdir()
    (book / "case.xlsx").write_bytes(case_workbook(case))
    project = open_project("p.zip", save_project(Project(case, case.settings())))
    for copy in (load_case(tmp_path), load_case(book / "case.xlsx"), project.case):
        found = forecast(copy)
        assert found.advisory.name == "Ana" and found.advisory.track.equals(given.advisory.track)
        pd.testing.assert_frame_equal(found.moves, given.moves)


def test_rammasun_72_hours_out(capsys, tmp_path):
    assert main(["forecast", "--rehearse", "Rammasun", "--json", "--out", str(tmp_path)]) == 0
    report = json.loads(capsys.readouterr().out)
    real = report["outcome"]
    assert real["need"] == pytest.approx(86_180, rel=0.01)  # the paper's, which sets the scale
    assert real["after"]["mean_wait_hours"] < real["before"]["mean_wait_hours"]
    assert len(pd.read_csv(tmp_path / "moves.csv")) == len(report["moves"]) > 0
    # Three days on, the forecast is a usual error away from where the storm really struck.
    third_day = report["track"][6]
    assert 1.2 < np.hypot(third_day["lat"] - 19.98, third_day["lon"] - 111.13) < 2.2
