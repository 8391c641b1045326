"""The shortest wait and the two limits, against a full program and published figures."""

import itertools
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks.baselines import full_wait_program
from reliefnet import Case, ImpossibleError, InputError, Settings, evaluate, load_case, solve
from reliefnet.analysis.budget.sites import enough_sites, fewest_sites, trace_sites
from reliefnet.cache import disk
from reliefnet.cache.memory import clear_caches
from reliefnet.cache.plans import plan_for
from reliefnet.case.network import great_circle_km
from reliefnet.cli.main import main
from reliefnet.design.approaches import APPROACHES
from reliefnet.project.restore import restore
from tests.makers import matrix_case, random_case, with_damage

FAULTS = Path(__file__).parents[1] / "faults"
# At 50 km/h, some routes of a random case take longer than this.
SOONEST = Settings(approach="soonest", horizon_hours=14)
BUCKETS = 40_811


def refusal(case, settings):
    with pytest.raises((ImpossibleError, InputError)) as caught:
        solve(case, settings)
    return caught.value.reason.code, dict(caught.value.reason.values)


@pytest.mark.parametrize("seed", range(40))
def test_the_wait_is_that_of_the_full_program(seed):
    rng = np.random.default_rng(seed)
    case = with_damage(random_case(seed, link_costs=seed % 4 == 3, scenarios=6), seed)
    budget, most, cover = rng.integers(300, 1500), rng.choice([0, 2, 3]), rng.choice([0, 20, 90])
    survive, network = seed % 5 == 4, case.network
    limits = {"max_sites": most or None, "cover": cover or None}
    settings = SOONEST.replace(budget=budget, survive=int(survive), **limits)
    lost = range(len(network.sites)) if survive else [None]
    given = network, network.km / 50, budget, 14, most, (network.km <= 500, cover)
    if (least := full_wait_program(*given, lost)) is None:
        assert refusal(case, settings)[0] in ("Infeasible.COVER", "Infeasible.COVER_SITES")
        return
    plan = solve(case, settings)
    stock = [dict(plan.facilities.to_numpy()) | {name: 0} for name in network.sites.names]
    waits = [evaluate(case, settings, one).mean_wait_hours for one in stock if survive]
    if not (survive and network.link_cost.any()):  # given stock would have every link
        assert max([plan.mean_wait_hours, *waits]) == pytest.approx(least, rel=1e-6)
    assert plan.proven and plan.gap == 0 and len(plan.facilities) <= (most or 5)


def test_stock_is_not_sent_where_outside_aid_comes_first():
    # Serving both takes 9 + 9 hours. Serving one takes 1, and the other waits 10.
    case = matrix_case([[50, 450], [450, np.inf]], {}, {"stock": [1, 1]}, scenarios=[[1, 1]])
    today = evaluate(case, Settings(horizon_hours=10))
    assert (today.served_share, today.mean_wait_hours) == (1, 5.5)
    assert today.reached == [{"hours": 6, "share": 0.5}, {"hours": 10, "share": 0.5}]


@pytest.mark.parametrize("seed", range(3))
def test_more_money_sites_or_speed_never_lengthens_the_wait(seed):
    case = with_damage(random_case(seed, scenarios=6), seed)
    start = SOONEST.replace(budget=600, max_sites=2)
    for name, values in (("budget", (400, 900)), ("max_sites", (1, 4)), ("speed_kmh", (30, 80))):
        less, more = (solve(case, start.replace(**{name: value})) for value in values)
        assert less.mean_wait_hours + 1e-9 >= solve(case, start).mean_wait_hours
        assert solve(case, start).mean_wait_hours + 1e-9 >= more.mean_wait_hours


@pytest.mark.parametrize("approach", APPROACHES)
@pytest.mark.parametrize("scenarios", [0, 6])
def test_every_approach_keeps_the_limit_on_sites(approach, scenarios):
    case = random_case(1, sites=5, areas=4, scenarios=scenarios, cover=3)
    case = replace(case, facilities=case.facilities.assign(fixed_cost=[0, 0, 0, 5, 5]))
    limited = Settings(approach=approach, budget=900, samples=200, max_sites=2)
    plan, names = solve(case, limited), set(case.facilities["name"])
    assert len(plan.facilities) <= 2
    assert len(solve(case, limited.replace(target=0.15)).facilities) <= 2
    if plan.proven:
        goal = "z" if plan.z is not None else plan.measure
        figures = []
        for pair in itertools.combinations(sorted(names), 2):
            try:
                other = solve(case, limited.replace(max_sites=None, closed_sites=names - {*pair}))
            except ImpossibleError:
                continue
            figures.append((getattr(other, goal), -other.mean_wait_hours))
        if approach == "soonest":
            assert -plan.mean_wait_hours == pytest.approx(max(wait for _, wait in figures))
        elif approach != "deterministic":
            assert getattr(plan, goal) == pytest.approx(max(figures)[0])


def test_too_few_sites_say_how_many_it_takes(rammasun):
    code, values = refusal(rammasun, Settings(max_sites=2))
    assert code == "Infeasible.FEW_SITES"
    assert len(solve(rammasun, Settings(max_sites=values["least"])).facilities) == values["least"]
    assert refusal(rammasun, Settings(max_sites=values["least"] - 1))[0] == code
    two = Settings(max_sites=1, open_sites=["Haikou", "Nanning"])
    assert refusal(rammasun, two)[0] == "Infeasible.MORE_MUST_OPEN"


@pytest.mark.parametrize("approach", ["soonest", "served"])
def test_a_cover_reaches_everyone_or_says_the_most_that_could(approach):
    case = matrix_case([[10, 900], [900, 10]], {}, scenarios=[[900, 0], [900, 0], [0, 400]])
    asked = Settings(approach=approach, budget=701)
    assert solve(case, asked.replace(cover=300)).stock == pytest.approx([401, 300])
    assert solve(case, asked.replace(budget=1000, cover=600)).stock == pytest.approx([600, 400])
    code, values = refusal(case, asked.replace(cover=500))
    assert (code, values["most"]) == ("Infeasible.COVER", 350)
    code, values = refusal(case, asked.replace(cover=5, max_sites=1))
    assert (code, values["least"]) == ("Infeasible.COVER_SITES", 2)
    assert solve(case, asked.replace(cover=300, target=0.1)).cost == pytest.approx(600)
    assert refusal(case, Settings(approach="pooled", cover=5))[0] == "Request.COVER"


@pytest.mark.parametrize("what_if", [{"budget": 500, "max_sites": 1}, {"max_sites": 1}])
def test_a_starting_cover_gives_way_to_a_what_if_and_says_so(what_if, tmp_path, monkeypatch):
    monkeypatch.setenv(disk.VARIABLE, str(tmp_path))
    case = matrix_case([[10, 900], [900, 10]], {}, scenarios=[[900, 0], [900, 0], [0, 400]])
    start = Settings(approach="soonest", budget=701, cover=300)
    case = replace(case, info=case.info.replace(start=start))
    plan = solve(case, Settings(**what_if))
    assert (plan.notes[0].code, plan.settings.cover) == ("Caveat.COVER_DROPPED", None)
    assert plan.warnings[0] == str(plan.notes[0]) and "It takes 2 sites" in plan.warnings[0]
    for _ in range(2):  # the second finds whatever the first left on disk
        clear_caches()
        assert plan_for(case, Settings(**what_if)).notes == plan.notes
    assert refusal(case, Settings(**what_if, cover=299))[0].startswith("Infeasible.COVER")


@pytest.mark.parametrize("seed", range(4))
def test_a_target_takes_the_least_budget_that_reaches_it(seed):
    case = with_damage(random_case(seed, scenarios=6, cover=2), seed)
    plan = solve(case, SOONEST.replace(target=0.6))
    assert (
        plan.reached_share
        >= 0.6
        > solve(case, SOONEST.replace(budget=0.99 * plan.cost)).reached_share
    )
    assert plan.lower_bound <= plan.cost
    again = solve(case, SOONEST.replace(budget=plan.cost))
    assert again.mean_wait_hours == pytest.approx(plan.mean_wait_hours)


def test_sampled_demand_and_the_stored_form(tiny):
    settings = Settings(approach="soonest", theta=1.3, radius_hours=2, survive=1, samples=500)
    plan = solve(tiny, settings)
    assert (
        plan.base_budget == solve(tiny, settings.replace(approach="pooled", survive=0)).base_budget
    )
    assert plan.gap < 0.005 and not plan.proven
    assert plan.protected_reached_share < plan.reached_share
    assert restore(tiny, json.loads(json.dumps(plan.to_stored()))).to_dict() == plan.to_dict()


def test_hours_are_not_km(tiny):
    routes = {"facility": ["Port", "Pass"], "area": "West", "km": [40, np.nan], "hours": [9, 4]}
    case = Case(tiny.areas[:1], tiny.facilities, pd.DataFrame(routes))
    asked = Settings(approach="soonest", budget=300)
    plan = solve(case, asked)
    assert list(plan.facilities["name"]) == ["Pass"]
    assert (plan.mean_km, plan.mean_hours) == pytest.approx((200, 4))
    assert solve(case, asked.replace(radius_km=100)).served == 0
    assert solve(case, asked.replace(approach="served", radius_km=100)).mean_hours == 9
    assert refusal(case, Settings(radius_hours=3))[0] == "Infeasible.RADIUS"
    with pytest.raises(InputError):
        Settings(radius_km=100, radius_hours=3)


@pytest.mark.parametrize(("lost", "site", "told"), [(0.2, "S01", True), (0.01, "S00", False)])
def test_a_far_site_that_disasters_spare_is_explained(lost, site, told):
    case = matrix_case([[10], [100]], {}, {"unit_cost": [1, 1]}, scenarios=[[500], [900]])
    damage = pd.DataFrame({"scenario": ["E000", "E001"], "facility": "S00", "lost": lost})
    plan = solve(replace(case, damage=damage), Settings(approach="soonest", budget=400))
    notes = [dict(note.values) for note in plan.notes if note.code == "Caveat.FAR_FOR_SHELTER"]
    said = {"far": "S01", "near": "S00", "more": pytest.approx(lost), "less": pytest.approx(0)}
    assert list(plan.facilities["name"]) == [site] and notes == [said] * told


def test_a_far_site_that_gains_a_trifle_is_pointed_out():
    case = load_case(FAULTS / "far-site-for-a-trifle")
    (note,) = solve(case, Settings(approach="served", budget=1000)).notes
    values = dict(note.values)
    assert (note.code, values["near"], values["less"]) == ("Caveat.FAR_FOR_LITTLE", "Near", 10)
    assert values["share"] == pytest.approx(0.9997, abs=5e-5)
    assert list(solve(case, Settings(approach="soonest", budget=1000)).facilities["name"]) == [
        "Near"
    ]


def test_token_stock_does_not_hide_that_an_area_is_left_out():
    case = load_case(FAULTS / "token-stock-hides-warning")
    (note,) = solve(case, Settings(approach="served", budget=1000)).notes
    assert (note.code, list(dict(note.values)["areas"])) == ("Caveat.PASSED_OVER", ["B"])


@pytest.mark.parametrize(("km", "code"), [(900, "MOSTLY_LATE"), (9000, "PASSED_OVER")])
def test_an_area_helped_from_beyond_the_radius_is_not_called_left_out(km, code):
    case = matrix_case([[10, km], [km, 10]], {}, scenarios=[[900, 0], [900, 0], [0, 400]])
    (note,) = solve(case, Settings(approach="soonest", budget=500)).notes
    assert (note.code, list(dict(note.values)["areas"])) == (f"Caveat.{code}", ["A01"])


def test_the_command_line(capsys):
    options = "--approach soonest --horizon 30 --radius-hours 12 --max-sites 3 --cover 1"
    assert main(["plan", "mozambique", *options.split(), "--theta", "1.2", "--json"]) == 0
    plan = json.loads(capsys.readouterr().out)
    assert [point["hours"] for point in plan["reached"]] == [6, 12, 24, 30]
    assert 0 < plan["mean_wait_hours"] < 30 and len(plan["facilities"]) <= 3
    assert 0 < plan["cross_validated_reached_share"] <= 1


@pytest.fixture(scope="module")
def madagascar(outside):
    """ESUPS's disasters, with 2.5 people to a bucket, and its driving times."""

    def read(file, **columns):
        table = pd.read_csv(outside / "madagascar" / f"{file}.csv")
        table = table[table["ItemName"] == "Buckets"] if file == "actual" else table
        return pd.DataFrame({ours: table[theirs] for ours, theirs in columns.items()})

    ends = {"facility": "depotGglAddressAscii", "area": "disasterGglAddressAscii"}
    need = read(
        "disasterAffectedData2", scenario="DisasterID", area="gglAddress", demand="TotAffected"
    )
    place = {"name": "gglAddressAscii", "lat": "gglLat", "lon": "gglLong"}
    depots = read("distanceMatrix", name=ends["facility"], lat="depotGglLat", lon="depotGglLong")
    buckets = read("actual", name="gglAddress", stock="Total")
    return Case(
        read("disasterCoordinates", **place),
        depots.drop_duplicates().merge(buckets, how="left").fillna(0),
        read("distanceMatrix", **ends, km="distance_km", hours="drivingTime_hrs"),
        need.assign(demand=need["demand"] / 2.5),
    )


def figures(stock):
    return stock.mean_wait_hours, *(100 * point["share"] for point in stock.reached[:2])


def near(wait, *shares):
    """Plans and shipments with the same wait can differ a little in their shares."""
    return pytest.approx(wait, abs=6e-5), *(pytest.approx(share, abs=0.15) for share in shares)


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({}, (46.0891, 22.4, 33.0)),
        ({"max_sites": 1}, (46.7866, 14.5, 32.3)),
        ({"max_sites": 3}, (46.2428, 19.3, 32.6)),
        ({"max_sites": 5}, (46.1277, 21.0, 33.3)),
        ({"cover": 1000, "radius_hours": 10}, (46.1201,)),
    ],
)
def test_madagascar_reference_values(madagascar, limits, expected):
    plan = solve(madagascar, Settings(approach="soonest", budget=BUCKETS, **limits))
    assert plan.proven and figures(plan)[: len(expected)] == near(*expected)
    if limits.get("max_sites") == 3:
        assert sorted(plan.facilities["stock"]) == pytest.approx([8_866, 12_772, 19_173], abs=1)


def test_madagascar_today_and_on_estimated_routes(madagascar):
    assert figures(evaluate(madagascar)) == near(47.2273, 17.9, 28.6)
    sites, areas = madagascar.network.sites, madagascar.network.areas
    pairs = pd.MultiIndex.from_product([sites.names, areas.names], names=["facility", "area"])
    routes = pairs.to_frame(index=False).assign(km=1.32 * great_circle_km(sites, areas).ravel())
    guessed = replace(
        madagascar, distances=routes, facilities=madagascar.facilities.drop(columns="stock")
    )
    for approach, expected in (
        ("soonest", (46.1247, 22.0, 32.3)),
        ("served", (48.1748, 12.1, 28.0)),
    ):
        plan = solve(guessed, Settings(approach=approach, budget=BUCKETS, radius_hours=10))
        assert figures(evaluate(madagascar, None, dict(plan.facilities.to_numpy()))) == near(
            *expected
        )


def test_how_many_sites_are_enough():
    # Two towns and a hamlet, each with its own site, ten hours apart.
    km = 500 - 490 * np.eye(3)
    case = matrix_case(km, {}, scenarios=[[500, 400, 2]])
    settings = Settings(approach="soonest", budget=902)
    plans = list(trace_sites(case, settings))
    assert [len(plan.facilities) for plan in plans] == [3, 1, 2]
    assert len(enough_sites(plans).facilities) == 2 == fewest_sites(case, settings)
