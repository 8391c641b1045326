"""Published optima, and values from an independent implementation of the same model."""

import numpy as np
import pandas as pd
import pytest

from reliefnet import Case, Settings, evaluate, solve
from tests.makers import matrix_case

RAMMASUN = {
    "uniform": (288_813.88, 0.40842, 0.81666, 1.63234),
    "normal": (287_459.66, -0.91317, 1.09986, 5.11925),
    "hoeffding": (295_816.86, 0.41815, 0.83530, 1.67195),
    "chebyshev": (295_816.86, 2.07067, 4.13644, 8.27953),
}


@pytest.mark.parametrize("approach", RAMMASUN)
def test_base_budget_and_z_on_the_shipped_case(rammasun, approach):
    base, *zs = RAMMASUN[approach]
    for theta, z in zip((1.02, 1.04, 1.08), zs, strict=True):
        plan = solve(rammasun, Settings(approach=approach, theta=theta))
        assert plan.base_budget == pytest.approx(base, rel=1e-5)
        assert plan.z == pytest.approx(z, abs=0.002)
        assert (plan.status, plan.proven) == ("optimal", True)


@pytest.mark.parametrize(
    ("approach", "level"),
    [("uniform", 0.81666), ("normal", 0.86430), ("hoeffding", 0.75228), ("chebyshev", 0.94478)],
)
def test_area_level_follows_from_z_and_guarantees_nothing_for_42_areas(rammasun, approach, level):
    plan = solve(rammasun, Settings(approach=approach))
    assert plan.area_level == pytest.approx(level, abs=1e-4)
    assert plan.guarantee == 0


def test_guarantee_is_the_union_bound(rammasun):
    plan = solve(rammasun, Settings(approach="chebyshev", theta=1.08))
    assert plan.guarantee == pytest.approx(1 - 42 / (1 + 8.27953**2), abs=1e-4)


@pytest.mark.parametrize(
    ("name", "optimum"), [("cap71", 932_615.750), ("cap101", 796_648.437), ("cap131", 793_439.562)]
)
def test_or_library_optima(outside, name, optimum):
    numbers = np.array((outside / "orlib" / f"{name}.txt").read_text().split(), float)
    m, n = numbers[:2].astype(int)
    capacity, fixed_cost = numbers[2 : 2 + 2 * m].reshape(m, 2).T
    customers = numbers[2 + 2 * m :].reshape(n, m + 1)
    case = matrix_case(
        np.zeros((m, n)),
        {"demand": customers[:, 0]},
        {"capacity": capacity, "fixed_cost": fixed_cost, "unit_cost": 0.0},
        link_cost=customers[:, 1:].T,
    )
    plan = solve(case, Settings(approach="deterministic", theta=1, samples=100))
    assert plan.base_budget == pytest.approx(optimum, abs=0.01)
    assert plan.cost == pytest.approx(optimum, abs=0.01)


@pytest.fixture(scope="module")
def madagascar(outside):
    def read(file, **columns):
        table = pd.read_csv(outside / "madagascar" / f"{file}.csv")
        if file == "actual":
            table = table[table["ItemName"] == "Buckets"]
        return pd.DataFrame({ours: table[theirs] for ours, theirs in columns.items()})

    buckets = read("actual", name="gglAddress", stock="Total")
    depots = read("depotCoordinates", name="gglAddressAscii").merge(buckets, how="left").fillna(0)
    return Case(
        read("disasterCoordinates", name="gglAddressAscii"),
        depots.assign(stock=2.5 * depots["stock"]),
        read(
            "distanceMatrix",
            facility="depotGglAddressAscii",
            area="disasterGglAddressAscii",
            km="distance_km",
        ),
        read(
            "disasterAffectedData2", scenario="DisasterID", area="gglAddress", demand="TotAffected"
        ),
    )


def test_madagascar_today(madagascar):
    today = evaluate(madagascar)
    assert today.chance == 29 / 64
    assert today.fill_rate == pytest.approx(0.7064, abs=5e-5)


def test_madagascar_optimum(madagascar):
    plan = solve(madagascar, Settings(approach="pooled", target=0.9))
    assert plan.stock.sum() == pytest.approx(587_631, abs=0.5)
    assert (plan.chance, plan.proven) == (58 / 64, True)
    assert plan.cross_validated_chance < plan.chance


TODAYS_MONEY = 102_027.5


def test_madagascar_most_served(madagascar):
    today, plan = (
        evaluate(madagascar),
        solve(madagascar, Settings(approach="served", budget=TODAYS_MONEY)),
    )
    assert (today.served, plan.served) == pytest.approx((29_843.52, 37_865.04), abs=0.01)
    assert (today.served_share, plan.served_share) == pytest.approx((0.24982, 0.31697), abs=1e-5)
    assert (today.mean_km, plan.mean_km) == pytest.approx((144.6, 198.3), abs=0.05)
    assert plan.proven
    assert plan.cross_validated_served_share == pytest.approx(0.306, abs=0.01)


def test_madagascar_pooled_serves_the_most_at_its_chance(madagascar):
    plan = solve(madagascar, Settings(approach="pooled", budget=TODAYS_MONEY))
    assert (plan.chance, plan.cost, plan.proven) == (41 / 64, pytest.approx(TODAYS_MONEY), True)
    assert plan.served == pytest.approx(37_583.47, abs=0.01)


def test_the_optimum_that_esups_prints(outside):
    """Its hours stand in for km."""
    depots, disasters, hours = (
        pd.read_csv(outside / "esups" / f"{name}.csv")
        for name in ("warehouses", "disasters", "distanceMatrix_scenarios")
    )
    held = depots.loc[depots["Buckets"] > 0, "Buckets"].to_numpy()
    km = hours.pivot(index="warehouse", columns="scenario", values="drivingTime_hrs")
    case = matrix_case(
        km, {}, {"stock": held}, scenarios=np.diag((disasters["People Impacted"] / 2.5).round())
    )
    plan = solve(case, Settings(approach="served", budget=40_811))
    placed = {int(name[1:]): stock for name, stock in plan.facilities.itertuples(index=False)}
    assert placed == pytest.approx({1: 18_673, 9: 725, 15: 11_289, 20: 10_124}, abs=0.5)
    assert (plan.mean_km, evaluate(case).mean_km) == pytest.approx((13.8236, 18.1585), abs=5e-5)
