import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliefnet import (
    Case,
    ImpossibleError,
    InputError,
    RecordOptions,
    Settings,
    StormOptions,
    add_records,
    add_storms,
    backtest,
    load_case,
    new_case,
    replay,
    solve,
)
from reliefnet.case.schema.info import CaseInfo
from reliefnet.cli.main import main
from reliefnet.files.records import read_records
from reliefnet.files.write import case_workbook
from reliefnet.hazard.starter import build_starter
from tests.record_files import desinventar, emdat, emdat_row, province

HEADER = "date,hazard,place,affected"
HISTORY = [
    f"{2001 + 2 * n}-03-01,Flood,{'Alba' if n % 2 else 'Serra'},{100 + n}" for n in range(10)
]
HISTORY += ["2005-07-01,Earthquake,Brisa,900", "2020-01-01,Drought,Duna,7000"]


def planned(rows, case=None, header=HEADER, **options):
    records = read_records("list.csv", "\n".join([header, *rows]).encode())
    return add_records(case or province(), records, RecordOptions(**options))


def starter(rows, regions=(), storms=None, **options):
    records = read_records("emdat.xlsx", emdat(rows))
    return build_starter(
        "MG", regions, storms, records=records, chosen=RecordOptions(**options)
    ).case


def people(case, by="scenario"):
    rows = case.scenarios.join(case.areas.set_index("name")["region"], on="area")
    return (rows["demand"] * case.info.people_per_unit).groupby(rows[by]).sum()


def note(case, code):
    return next(dict(one.values) for one in case.reading_messages if one.code == code)


NAMES = st.sampled_from(["Alba", "Brisa", "Sao Tome", "Litoral", "Serra province", "Nowhere", ""])
ROWS = st.tuples(
    st.sampled_from(["2010", "2010-03", "2010-03-01", "2010-03-04", "2010-12-31", "2011-01-02"]),
    st.sampled_from(["Flood", "Earthquake", ""]),
    st.tuples(NAMES, NAMES, NAMES).map(lambda names: '"{}, {} ({})"'.format(*names)),
    st.integers(1, 10**6).map(str),
)


@settings(max_examples=15)
@given(st.lists(ROWS, min_size=1, max_size=12))
def test_no_one_is_lost_or_counted_twice_in_any_order(rows):
    case, turned = (planned(map(",".join, order)) for order in (rows, rows[::-1]))
    assert people(case).sum() == pytest.approx(sum(int(row[-1]) for row in set(rows)))
    assert people(turned).to_dict() == pytest.approx(people(case).to_dict())


def test_what_cannot_be_placed_is_spread_reported_and_matched_by_hand():
    rows = [
        "2010-01-01,Flood,Alba,3000",
        "2011-01-01,Flood,Old Port,1000",
        "2011-06-01,Flood,Duna,",
    ]
    case = planned(rows)
    assert case.info.records.unplaced == 0.25
    assert people(case, "area").to_dict() == {
        "Alba": 3100,
        "Brisa": 300,
        "Duna": 400,
        "São Tomé": 200,
    }
    assert note(case, "Recorded.UNCOUNTED")["n"] == 1
    assert note(case, "Recorded.UNKNOWN")["names"] == ("Old Port",)
    assert "Recorded.UNPLACED" in {one.code for one in case.network.notes}
    matched = planned(rows, matches=["Old Port=Duna"])
    assert people(matched, "area").to_dict() == {"Alba": 3000, "Duna": 1000}


@pytest.mark.parametrize(("wider", "total"), [(300, 350), (350, 350), (70, 420)])
def test_a_province_that_sums_its_districts_is_not_added_to_them(wider, total):
    rows = ["Litoral,Alba,100", "Litoral,Brisa,200", f"Litoral,,{wider}", "Serra,Duna,50"]
    case = planned([f"2010-01-01,{row}" for row in rows], header="date,province,district,affected")
    assert people(case).sum() == pytest.approx(total)


def test_a_province_that_equals_anothers_districts_is_kept():
    rows = [f"2010-01-01,{row}" for row in ("Litoral,Alba,100", "Litoral,Brisa,200", "Serra,,300")]
    assert people(planned(rows, header="date,province,district,affected")).sum() == pytest.approx(
        600
    )


def test_quiet_years_count_and_slow_hazards_are_left_out():
    table = planned(HISTORY).network.scenarios
    assert {
        hazard: table.frequency[own].sum() for hazard, own in table.of_hazard().items()
    } == pytest.approx({"flood": 10 / 20, "earthquake": 1 / 20})
    assert planned(HISTORY, hazards=["all"], since=1981).network.scenarios.yearly_rate == 12 / 40
    assert planned(HISTORY, hazards=["Séisme"], until=2010).network.scenarios.yearly_rate == 0.1


@pytest.mark.parametrize(
    ("early", "since"), [(range(1900, 1990, 15), 1990), (range(1900, 1990), 1900)]
)
def test_the_years_start_where_the_record_looks_complete(early, since):
    rows = [f"{year}-01-01,Flood,Alba,5" for year in (*early, *range(1990, 2021))]
    assert planned(rows).info.records.since == since


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"hazards": ["tsunami"]}, "BadRecords.NO_SUCH_HAZARD"),
        ({"hazards": ["earthquake"], "since": 2010}, "BadRecords.NONE"),
        ({"since": 2010, "until": 2005}, "Cyclones.YEARS_CROSSED"),
        ({"matches": ["Alba"]}, "BadRecords.BAD_MATCH"),
    ],
)
def test_a_choice_that_leaves_nothing_is_refused(options, code):
    with pytest.raises((InputError, ImpossibleError)) as caught:
        planned(HISTORY, **options)
    assert caught.value.reason.code == code


def test_only_the_countrys_rows_count_and_an_epicentre_only_without_names():
    at = {"Latitude": -23.3, "Longitude": 43.7}
    rows = [
        emdat_row("2010-0001-MDG", "Flood", "Sava", 100, **at),
        emdat_row("2011-0001-MDG", "Earthquake", "", 20, **at),
        emdat_row("2012-0001-MDG", "Flood", "Somewhere", 3, units=[(1, "Diana")]),
        emdat_row("2010-0001-MOZ", "Flood", "Sofala", 5000, ISO="MOZ"),
        emdat_row("2019-0001-SUN", "Flood", "Sava", 5000, ISO="SUN"),
    ]
    case = starter(rows)
    assert people(case, "region").to_dict() == pytest.approx(
        {"Sava": 100, "Atsimo-Andrefana": 20, "Diana": 3}
    )
    assert case.network.scenarios.yearly_rate == 0.3
    with pytest.raises(InputError) as caught:
        starter(rows[3:])
    assert caught.value.reason.code == "BadRecords.OTHER_COUNTRY"


def test_a_case_of_one_province_takes_only_its_share():
    named = {"2010": "Sava", "2011": "Sava, Diana provinces", "2012": "Androy", "2013": ""}
    rows = [emdat_row(f"{year}-0001-MDG", "Flood", place, 1000) for year, place in named.items()]
    whole, case = people(starter(rows), "region")["Sava"], starter(rows, ["Sava"])
    assert people(case).sum() == pytest.approx(whole, rel=0.01)
    assert people(case).sum() + note(case, "Recorded.OUTSIDE")["people"] == pytest.approx(
        4000, abs=1
    )


def test_a_card_goes_by_its_point_then_its_name_then_its_regions_centre():
    card = {"evento": "FLOOD", "level0": "07", "name0": "Unknown", "latitude": 0, "longitude": 0}
    cards = [
        card | {"fechano": 2001, "damnificados": 1, "latitude": 12.48, "longitude": -61.46},
        card | {"fechano": 2002, "damnificados": 2, "name0": "St. Mark"},
        card | {"fechano": 2003, "damnificados": 4},
    ]
    records = read_records(
        "DI.zip", desinventar(cards, [{"codregion": "07", "x": -61.67, "y": 12.05}])
    )
    found = people(build_starter("GD", records=records).case, "region").to_dict()
    assert found == pytest.approx(
        {"Carriacou and Petite Martinique": 1, "Saint Mark": 2, "Saint David": 4}
    )


def test_records_stand_beside_modelled_cyclones_and_none_counts_twice():
    few = StormOptions(variants=2, since=2005)
    rows = [
        emdat_row("2010-0001-MDG", "Flood", "Sava", 50_000),
        emdat_row("2015-0001-MDG", "Storm", "Sava", 70, **{"Disaster Subtype": "Hail"}),
        emdat_row(
            "2019-0001-MDG", "Storm", "Sava", 900_000, **{"Disaster Subtype": "Tropical cyclone"}
        ),
    ]
    case = starter(rows, ["Sava"], few, with_storms=True)
    table, storms = (
        case.network.scenarios,
        add_storms(starter(rows, ["Sava"]), few).network.scenarios,
    )
    modelled = table.hazards == "cyclone"
    assert 5 * table.totals[~modelled] == pytest.approx([50_000, 70])
    assert table.totals[modelled] == pytest.approx(storms.totals)
    assert table.yearly_rate == pytest.approx(storms.yearly_rate + 2 / 10)
    assert table.weights == pytest.approx(table.frequency / table.yearly_rate)
    again = add_records(
        replace(case, info=case.info.replace(credits=())),
        read_records("e.xlsx", emdat(rows)),
        RecordOptions(with_storms=True),
    )
    for other in (again, add_storms(case, few)):
        assert other.network.scenarios.totals == pytest.approx(table.totals)

    # In a replay a real cyclone counts once in its 20 years, like a flood in its 10.
    history = replay(solve(case, Settings(approach="soonest", budget=5000)))
    real = table.totals[modelled & table.real].sum() / 20
    shares = history.hazards.set_index("hazard")["need_share"]
    assert shares["flood"] == pytest.approx(1000 / (1000 + 1.4 + real))
    assert history.served_share == pytest.approx(
        history.hazards.eval("need_share * served_share").sum()
    )
    early = backtest(case, Settings(approach="soonest", budget=5000), 2014).plan.case
    assert set(early.scenarios.groupby("hazard")["frequency"].first().round(6).items()) == {
        ("flood", 0.2),
        ("cyclone", round(1 / 30, 6)),
    }


def test_replays_return_periods_cross_validation_and_backtests_work():
    case = planned(HISTORY)
    plan = solve(case, Settings(approach="served", budget=200))
    history = replay(plan)
    served = history.hazards.set_index("hazard")["served_share"].to_dict()
    assert served == pytest.approx({"flood": 1, "earthquake": 200 / 900})
    assert history.short_years == pytest.approx(1 - math.exp(-1 / 20))
    assert history.return_levels.set_index("years").loc[25, "demand"] == 900
    assert history.disaster("earthquake 2005").need.sum() == 900
    # A plan that has not seen the earthquake keeps only the 109 that the largest flood needs.
    assert plan.to_dict()["cross_validated_served_share"] == pytest.approx((1045 + 109) / 1945)
    result = backtest(case, until=2010)
    assert (len(result.disasters), result.plan.case.network.scenarios.yearly_rate) == (5, 0.6)


def test_the_command_writes_a_case_that_a_workbook_keeps(tmp_path, capsys):
    (tmp_path / "case.xlsx").write_bytes(case_workbook(province()))
    (tmp_path / "list.csv").write_text("\n".join([HEADER, *HISTORY]))
    given = ["--records", str(tmp_path / "list.csv"), "--hazard", "flood", "--hazard", "drought"]
    assert (
        main(["records", str(tmp_path / "case.xlsx"), *given, "--out", str(tmp_path / "new")]) == 0
    )
    assert "7,000" in capsys.readouterr().out
    case = load_case(tmp_path / "new")
    assert people(case).sum() == pytest.approx(8045)
    (tmp_path / "again.xlsx").write_bytes(case_workbook(case))
    assert load_case(tmp_path / "again.xlsx").info == case.info


def test_the_real_files_give_their_totals(outside):
    file, since = outside / "records" / "emdat_madagascar.xlsx", RecordOptions(since=1980)
    case = build_starter("MG", records=file, chosen=since).case
    assert people(case, "hazard").to_dict() == pytest.approx({"flood": 358_570, "storm": 8_139_426})
    assert case.scenarios.groupby("hazard")["scenario"].nunique().to_dict() == {
        "flood": 10,
        "storm": 58,
    }
    case = build_starter("GD", records=outside / "records" / "DI_export_grd.zip").case
    assert people(case).max() == pytest.approx(83_205)
    assert "2004-09-07" in people(case).idxmax()
    # Hurricane Emily has a national card that sums the parishes'.
    file, indirectly = outside / "records" / "DI_export_grd.zip", RecordOptions(count="afectados")
    assert people(build_starter("GD", records=file, chosen=indirectly).case).iloc[
        -1
    ] == pytest.approx(39_085)
    with pytest.raises(ImpossibleError):
        build_starter("MG", records=file)


def test_a_plan_on_our_placing_does_as_well_as_one_on_esups(outside):
    def table(name):
        return pd.read_csv(outside / "madagascar" / f"{name}.csv")

    areas = table("disasterCoordinates").set_axis(
        ["name", "_", "-", "address", "lat", "lon"], axis=1
    )
    names = {"depotCity": "facility", "emdatCity": "area", "drivingTime_hrs": "hours"}
    routes = table("distanceMatrix").rename(columns=names)[[*names.values()]]
    rows = table("disasterAffectedData2")
    rows = rows.assign(
        area=rows["gglAddress"].map(areas.set_index("address")["name"]), scenario=rows["DisasterID"]
    )
    need = (rows.groupby(["scenario", "area"])["TotAffected"].sum() / 2.5).rename("demand")
    sites = pd.DataFrame({"name": routes["facility"].unique()})
    theirs = Case(
        areas[["name", "lat", "lon"]],
        sites,
        routes,
        need.reset_index(),
        CaseInfo(people_per_unit=2.5),
    )
    every = RecordOptions(hazards=["all"], since=1980)
    ours = add_records(theirs, outside / "records" / "emdat_madagascar.xlsx", every).scenarios
    ours = ours[ours["event"].isin(rows["scenario"])]
    apart = (
        ours.set_index(["event", "area"])["demand"]
        .rename_axis(need.index.names)
        .sub(need, fill_value=0)
    )
    assert np.abs(apart.groupby("scenario").sum()).max() < 1
    assert apart.abs().sum() / 2 / need.sum() == pytest.approx(0.29, abs=0.01)
    asked = Settings(approach="soonest", budget=40_811)
    mine, best = (
        replay(solve(case, asked), theirs).wait.saved
        for case in (replace(theirs, scenarios=ours), theirs)
    )
    assert mine / best >= 0.995


def test_a_hazard_that_is_not_known_is_left_out_unless_chosen():
    rows = ["2010-01-01,Inondation,Alba,5", "2011-01-01,Gangs,Alba,700"]
    assert people(case := planned(rows)).sum() == 5
    assert note(case, "Recorded.OTHER_HAZARDS")
    assert people(planned(rows, hazards=["gangs"])).sum() == people(planned(rows[1:])).sum() == 700


@pytest.mark.parametrize("nation", ["", "Nationwide", "Madagascar"])
def test_a_national_figure_that_sums_the_provinces_is_not_added_to_them(nation):
    rows = [f"2010-01-01,Flood,{row}" for row in ("Sava,100", "Diana,200", f"{nation},300")]
    case = build_starter("MG", records=read_records("l.csv", "\n".join([HEADER, *rows]).encode()))
    assert people(case.case, "region").to_dict() == pytest.approx({"Sava": 100, "Diana": 200})


def test_running_totals_and_impossible_counts_are_pointed_out():
    case = planned(["2010-01-01,Flood,Alba,4000", "2010-01-03,Flood,Alba,7000"])
    assert note(case, "Recorded.ADDED")["n"] == 1
    assert note(case, "Recorded.TOO_MANY")["people"] == 11_000


def test_an_unknown_code_is_listed_and_matched_by_hand():
    given = {"rows": ["2010,ZZ09,50"], "header": "date,pcode,affected"}
    assert note(planned(**given), "Recorded.UNKNOWN")["names"] == ("ZZ09",)
    assert people(planned(**given, matches=["ZZ09=Duna"]), "area").to_dict() == {"Duna": 50}


def test_scattered_floods_do_not_scatter_the_first_plan(outside):
    file, floods = outside / "records" / "emdat_madagascar.xlsx", RecordOptions(hazards=["flood"])
    case = new_case("MG", records=file, record_options=floods)
    stock = solve(case, case.settings()).facilities["stock"]
    assert len(stock) <= 6
    assert stock.min() > 0.02 * stock.sum()
