import pytest

from reliefnet import InputError, Settings, load_case, solve
from reliefnet.files.records import load_records, read_records
from reliefnet.files.tables.disasters import disaster_numbers
from tests.record_files import desinventar, emdat, emdat_row

CARD = {"serial": 1, "name0": "Serra", "evento": "FLOOD", "fechano": 2010, "damnificados": 40}


def read(text, name="list.csv", **options):
    return read_records(name, text.encode() if isinstance(text, str) else text, **options)


def refusal(*arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return caught.value.problems[0]


def sizes(text):
    rows = read(text).rows
    return sorted(rows["people"].groupby(disaster_numbers(rows)).sum())


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2015-02-21", "2015-02-21"),
        ("21/02/2015", "2015-02-21"),
        ("2/21/98", "1998-02-21"),
        ("21 février 1955", "1955-02-21"),
        ("2015年2月21日", "2015-02-21"),
        ("42056", "2015-02-21"),
        ("2015/2/0", "2015-02"),
        ("2015/0/0", "2015"),
        ("Feb 2015", "2015-02"),
        ("1904", "1904"),
    ],
)
def test_a_date_keeps_what_is_known_of_it(written, meant):
    assert list(read(f"date,place,affected\n{written},Alba,5").rows["date"]) == [meant]


def test_a_date_may_be_three_columns_with_blanks_and_zeros():
    text = "Year,Month,Day,place,affected\n2015,2,3,A,5\n2015,2,0,A,6\n2015,,,A,7\n2015,,9,A,8"
    assert list(read(text + "\n2015,Feb,9,A,9").rows["date"]) == [
        *("2015-02-03", "2015-02", "2015", "2015", "2015-02-09")
    ]


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("03/02/2015,Alba,5", "BadRecords.DAY_OR_MONTH"),
        ("2015-02-30,Alba,5", "BadRecords.BAD_DATE"),
        ("2915-02-03,Alba,5", "BadRecords.BAD_DATE"),
        (",Alba,5", "BadRecords.BAD_DATE"),
        ("March,Alba,5", "BadRecords.BAD_DATE"),
        ("2015-02-03,Alba,many", "BadCell.NOT_A_NUMBER"),
        ("2015-02-03,Alba,-5", "BadCell.NEGATIVE"),
    ],
)
def test_a_bad_cell_is_refused_with_its_row(row, code):
    problem = refusal(f"date,place,affected\n2014-01-01,Alba,9\n{row}")
    assert (problem.what.code, problem.row) == (code, 3)


def test_titles_tags_repeats_and_totals_are_no_records():
    records = read(
        "Floods of the coast\n\nDate;Place;Affected (thousands)\n#date;#adm2+name;#affected\n"
        "2015-02-11;Alba;1,5\n2015-02-11;Alba;1,5\n2016-02-11;Brisa;2\n2017-02-11;Duna;\nTotal;;5"
    )
    assert list(records.rows["people"]) == [1500, 2000, 0]
    assert {"Recorded.REPEATED", "LeftOut.TOTALS", "LeftOut.TAGS"} <= {
        n.code for n in records.notes
    }


def test_the_count_is_chosen_and_households_become_people():
    text = "date,place,Deaths,Houses destroyed,Affected\n2015,Alba,1,10,700"
    assert list(read(text).rows["people"]) == [700]
    assert list(read(text, count="houses destroyed").rows["people"]) == [50]
    assert refusal(text, count="homeless").what.code == "BadRecords.NO_SUCH_COUNT"
    assert refusal("date,place,Deaths\n2015,Alba,1").what.code == "BadRecords.NO_COUNT"


def test_places_under_an_unknown_header_are_still_read():
    assert list(read("date,Woreda,deaths,affected\n2015,Alba,1,5").rows["place"]) == [
        (("", "Alba"),)
    ]


def test_rows_are_one_disaster_by_hazard_and_nearby_dates():
    rows = [
        "Flood,2015-02-11,1",
        "FLOODS,2015-02-15,2",
        "Flood,2015-04-01,4",
        "Hurricane,2015-02-12,8",
    ]
    assert sizes("\n".join(["Event,Date,Affected", *rows, "Flood,2016-02-11,16"])) == [3, 4, 8, 16]


def test_a_rainy_season_is_not_one_disaster():
    rows = (f"Flood,2015-{month}-{day},1" for month in range(1, 7) for day in range(1, 29, 3))
    assert len(sizes("\n".join(["Hazard,Date,Affected", *rows]))) == 6


def test_ids_and_names_go_before_dates():
    text = """glide,hazard,Event name,date,affected
        TC-2005-000115-GRD,Hurricane,,2005-07-14,1
        TTC-2005-000115,Landslide,,2005-08-30,2
        ,Hurricane,,2005-07-15,4
        FL-2005-000200-GRD,Flood,,2005-12-01,8
        FL-2005-000201-GRD,Flood,,2005-12-02,16
        ,Cyclone,Ana,2006-12-25,32
        ,Flood,Ana,2007-01-10,64
        ,Cyclone,Ana,2012-01-10,128"""
    assert sizes(text) == [7, 8, 16, 96, 128]


def test_emdat_tells_cyclones_from_other_storms_and_accidents():
    rows = [
        emdat_row("2010-0001-MDG", "Storm", "", 1, **{"Disaster Subtype": "Tropical cyclone"}),
        emdat_row("2010-0002-MDG", "Storm", "", 1, **{"Disaster Subtype": "Tornado"}),
        emdat_row("2010-0003-MDG", "Water", "", 1, **{"Disaster Group": "Technological"}),
        emdat_row("2010-0004-MDG", "Mass movement (wet)", "", 1),
    ]
    found = read(emdat(rows), "emdat.xlsx").rows
    assert list(found["hazard"]) == ["storm", "storm", "accident", "landslide"]
    assert list(found["cyclone"]) == [True, False, False, False]


def test_desinventars_spreadsheet_is_text_with_its_own_names_for_levels():
    headers = "Serial,Event,Code Zila,Zila,Code Upazila,Upazila,Date (YMD),Victims,Affected"
    text = f"{headers}\n7,FLOOD,01,Serra,0101,Duna,2004/9/0,30,900".replace(",", "\t")
    (row,) = read(text, "DI_report.xls").rows.itertuples()
    assert (row.date, row.hazard, row.people) == ("2004-09", "flood", 30)
    assert row.place[-2:] == (("province", "Serra"), ("", "Duna"))


def test_a_long_export_is_read_to_its_last_card_past_control_characters():
    cards = [CARD | {"serial": n, "di_comments": "pasted \x0b text " * 20} for n in range(900)]
    assert read(desinventar(cards), "DI.zip").rows["people"].sum() == 900 * 40


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (desinventar([CARD], prolog='<!DOCTYPE d [<!ENTITY a "b">]>'), "BadRecords.UNSAFE_XML"),
        (desinventar([CARD | {"lugar": "a" * 1_500_000}]), "BadRecords.UNSAFE_XML"),
        (desinventar([CARD | {"lugar": "<"}]), "BadFile.DAMAGED"),
        (desinventar([CARD])[:-40], "BadFile.DAMAGED"),
        (desinventar([]), "BadRecords.NO_CARDS"),
    ],
    ids=["entities", "endless row", "malformed", "cut short", "empty"],
)
def test_bad_xml_is_refused(data, code):
    assert refusal(data, "DI.zip").what.code == code


def test_the_real_exports_are_read_whole(outside):
    cards = load_records(outside / "records" / "DI_export_grd.zip").rows
    assert (len(cards), cards["date"].min(), cards["date"].max()[:4]) == (162, "1771", "2014")
    disasters = cards.groupby(disaster_numbers(cards))
    largest = disasters.get_group(disasters["people"].sum().idxmax())
    assert (len(largest), largest["people"].sum(), *set(largest["date"])) == (
        7,
        83_205,
        "2004-09-07",
    )
    assert len(load_records(outside / "records" / "emdat_madagascar.xlsx").rows) == 118
    assert list(load_records(outside / "records" / "emdat_2025_request.xlsx").rows["people"]) == [
        36_115
    ]


PLACES = {
    "areas": "name,lat,lon\nAlba,-17,35\nBrisa,-18,35.5\nCoral,-19,34.8",
    "facilities": "name,lat,lon\nNorte,-17.1,35.1\nSul,-19.1,34.7",
    "distances": None,
    "toml": 'unit = "family kits"\npeople_per_unit = 5\ndemand_in = "people"',
}
BY_HAZARD = """101,FLOOD,Alba,2015-02-11,4500\n102,FLOOD,Brisa,2018-01-20,3000
103,FLOOD,Coral,2022-03-05,5000\n104,CYCLONE,Alba,2017-02-15,2000\n105,CYCLONE,Coral,2021-01-23,3500"""


@pytest.mark.parametrize("header", ["Event", "Disaster", "Evento", "Hazard", "Disaster type"])
@pytest.mark.parametrize("flood", ["FLOOD", "Inondations", "洪涝"])
def test_in_a_case_a_hazard_is_not_taken_for_an_event(folder, header, flood):
    table = f"Serial,{header},District,Date,Affected\n{BY_HAZARD.replace('FLOOD', flood)}"
    case = load_case(folder({"disasters.csv": table}, **PLACES))
    assert sorted(case.network.scenarios.totals) == [400, 600, 700, 900, 1000]
    if (header, flood) == ("Event", "FLOOD"):
        assert solve(case, Settings(approach="pooled", target=0.95)).stock.sum() == pytest.approx(
            1000
        )


def test_scenarios_named_by_hazard_keep_their_names_if_each_is_one_disaster(folder):
    table = "scenario,area,year,demand\nFlood,Alba,2015,5\nFlood,Brisa,2015,5\nCyclone,Alba,2017,5"
    case = load_case(folder(scenarios=table, **PLACES))
    assert list(case.network.scenarios.names) == ["Cyclone", "Flood"]


@pytest.mark.parametrize("header", ["DisNo.", "Dis No", "Disaster No."])
def test_in_a_case_emdats_number_names_the_scenario(folder, header):
    table = f"""{header},Disaster Type,Event Name,Location,Start Year,No. Affected,Total Affected
        2015-0011-XXX,Flood,,Alba,2015,4000,4500
        2018-0042-XXX,Storm,Ana,Brisa,2018,3000,3000
        2022-0107-XXX,Storm,Bela,Coral,2022,,5000"""
    found = load_case(folder({"disasters.csv": table}, **PLACES)).network.scenarios
    assert (len(found), 5 * found.totals.sum()) == (3, 12_500)
    assert list(found.hazards) == ["Flood", "Storm", "Storm"]


@pytest.mark.parametrize(("other", "meant"), [("12.31.2015", "01-02"), ("03.04.2015", "02-01")])
def test_dates_with_points_put_the_day_first_unless_one_shows_otherwise(other, meant):
    rows = read(f"Date de l'événement,place,affected\n01.02.2016,Alba,5\n{other},Alba,5").rows
    assert rows["date"].iloc[0] == f"2016-{meant}"


@pytest.mark.parametrize("header", ["Type d'aléa", "Fenómeno", "Nature of emergency"])
def test_hazards_are_known_by_their_cells_and_a_blank_is_the_days_own(header):
    rows = "2015-02-11,Sécheresse,A,1\n2015-02-11,,B,2\n2015-02-12,Crue,A,3\n2016-02-12,,A,4"
    found = read(f"date,{header},place,affected\n{rows}").rows
    assert list(found["hazard"]) == ["drought", "drought", "flood", "disaster"]


@pytest.mark.parametrize(
    ("headers", "cells", "people"),
    [
        ("Affected (HH)", "10", 50),
        ("Affected (familles)", "10", 50),
        ("受灾人口（户）", "10", 50),
        ("affected,unit", "10,households", 50),
        ("affected,unit", "10,people", 10),
        ("Affected (ha),Displaced", "900,10", 10),
        ("Directly affected,Indirectly affected", "0,10", 10),
    ],
)
def test_the_count_is_of_people(headers, cells, people):
    assert list(read(f"date,place,{headers}\n2015,Alba,{cells}").rows["people"]) == [people]


def test_names_beside_codes_are_read_in_any_language():
    text = "date,ADM2_PCODE,ADM2_PT,ADM1_PT,affected\n2015,XX01,Alba,Litoral,5"
    assert list(read(text).rows["place"]) == [
        (("code", "XX01"), ("province", "Litoral"), ("", "Alba"))
    ]


def test_emdat_with_its_old_headers():
    text = """Dis No,Disaster Group,Disaster Type,Event Name,Region,Continent,Year,\
        Total Affected,Geo Locations
        2017-0011-MDG,Natural,Storm,Enawo,East,Africa,2017,9,"Sava, Diana (Adm1). Ihosy (Adm2)."
        2018-0011-MDG,Natural,Epidemic,Measles,East,Africa,2018,9,"""
    first, second = read(text).rows.itertuples()
    assert (first.name, first.place) == ("Enawo", (("", "Sava, Diana provinces; Ihosy districts"),))
    assert (second.hazard, second.place) == ("epidemic", ())
