"""Tables made by a planner's choices: joins, filters and ratios, also on other people's files."""

import pytest

from reliefnet.case.schema.columns import AREAS, DISTANCES, FACILITIES
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.text import fold
from reliefnet.files.assembly.build import make_draft, missing_choices
from reliefnet.files.assembly.guess import Guesses
from reliefnet.files.formats.bundle import open_files
from reliefnet.files.tables.extraction import Extractor
from reliefnet.files.tables.matching import guess_join, guess_recipe
from reliefnet.files.tables.recipe import Join, Recipe, Source
from tests.files.samples import refusal, reports

FILES = {
    "people.csv": b"district,pcode,pop\nNorth,X1,1000\nSouth,X2,500\n",
    "points.csv": b"ADM2_PCODE,Latitude,Longitude\nX9,9,29\nx2,10.5,30.5\nX1,12.5,30.25\n",
    "depots.csv": b"depot,lat,lon\nPort,11,30\nHill,12,31\n",
    "held.csv": b"item,where,amount\nTents,Port,4\nKits,PORT,70\n",
}
POINTS = Join(
    Source("points.csv", 1, {"lat": "Latitude", "lon": "Longitude"}), "ADM2_PCODE", "pcode"
)
PEOPLE = Source("people.csv", 1, {"name": "district", "demand": "pop"})
DEPOTS = Source("depots.csv", 1, {"name": "depot", "lat": "lat", "lon": "lon"})


def drafted(held=FILES["held.csv"], keep=("item", "Kits"), skip_unknown=False):
    bundle = open_files({**FILES, "held.csv": held})
    stock = Join(Source("held.csv", 1, {"stock": "amount"}, keep), "where", "depot")
    recipes = {
        "areas": Recipe(PEOPLE, (POINTS,), in_people=True),
        "facilities": Recipe(DEPOTS, (stock,), skip_unknown=skip_unknown),
    }
    guesses = Guesses(CaseInfo(people_per_unit=5))
    return make_draft(bundle, guesses, lambda table, _: recipes.get(table.name))


def test_files_are_joined_filtered_and_converted_with_every_row_accounted_for():
    case = drafted().case()
    assert case.areas[["demand", "lat"]].to_numpy().tolist() == [[200, 12.5], [100, 10.5]]
    assert case.network.stock_today.tolist() == [0, 70]
    assert reports(case, "LeftOut.UNMATCHED, points.csv, people.csv, 2")
    assert reports(case, "LeftOut.FILTERED, held.csv, item, Kits, 2")
    assert reports(case, "Reading.NO_ROW, held.csv, Hill")


@pytest.mark.parametrize(
    ("row", "wanted"),
    [
        (b"Kits,Port,1", "Matching.REPEATED_KEY"),
        (b"Kits,Hil,1", "Common.DID_YOU_MEAN, Hill"),
        (b"Kits,Hill,-1", "BadCell.NEGATIVE"),
    ],
)
def test_a_problem_in_a_joined_file_is_placed_in_that_file(row, wanted):
    with refusal(wanted) as caught:
        drafted(FILES["held.csv"] + row).case()
    assert [(p.table, p.row) for p in caught.value.problems] == [("held.csv", 4)]


def test_stock_at_unknown_places_is_left_out_only_on_request():
    case = drafted(FILES["held.csv"] + b"Kits,Dubai,1", skip_unknown=True).case()
    assert reports(case, "LeftOut.UNMATCHED, depots.csv, 4")


@pytest.mark.parametrize("mended", [[1000.0, 50.0], ["1000", "50"]], ids=["numbers", "text"])
def test_a_mended_cell_is_converted_like_its_neighbours(mended):
    draft = drafted()
    case = draft.edited({"areas": draft.parts["areas"].rows.assign(demand=mended)}).case()
    assert list(case.areas["demand"]) == [200, 10]


def test_the_keys_of_a_join_are_guessed_from_their_values():
    sheets = open_files(FILES).sheets
    assert guess_join(AREAS, sheets["people.csv"].body(1), {}, sheets["points.csv"], 1) == POINTS


def test_what_is_still_to_choose_is_listed():
    assert missing_choices({"areas": Recipe(PEOPLE, (POINTS,)), "facilities": Recipe(DEPOTS)}) == []
    steps = missing_choices({"areas": Recipe(Source("people.csv", 1, {"name": "district"}))})
    assert [s.code for s in steps] == ["ToChoose.COLUMNS", "ToChoose.COORDINATES", "ToChoose.FILE"]
    assert reports(steps, "ToChoose.COLUMNS, demand")


@pytest.fixture
def real(outside):
    """A real file's table by the reader's own guesses, with the demand column chosen."""

    def extract(pattern, table, known=None, demand=None):
        (path,) = (outside / "planner_files").glob(pattern)
        bundle = open_files({path.name: path.read_bytes()})
        sheet = list(bundle.sheets.values())[-1]
        recipe = guess_recipe(table, sheet, known or {})
        if demand:
            recipe.source.columns["demand"] = demand
        extractor = Extractor(bundle.sheets, bundle.options.replace(demand_in="units"), CaseInfo())
        rows = extractor.extract(table, recipe, {}, known or {}).rows
        assert bundle.problems + extractor.found.problems == []
        return rows, extractor.found.notes

    return extract


def test_kenya_has_a_group_row_tags_and_repeated_headers(real):
    rows, notes = real("kenya*", AREAS, demand="Total Affected")
    assert (len(rows), rows["demand"].isna().sum(), rows["demand"].sum()) == (23, 2, 4_229_374)
    assert rows["name"].iloc[0] == "Garissa"
    assert "Target (NUTRITION)" in rows
    assert reports(notes, "LeftOut.TAGS")


def test_somalia_has_three_header_rows_and_a_total(real):
    rows, notes = real("ipc_somalia*", AREAS, demand="Population -2022")
    assert (len(rows), rows["name"].nunique(), rows["demand"].sum()) == (74, 74, 16_384_728)
    assert reports(notes, "LeftOut.TOTALS, 79")


def test_central_african_names_keep_their_accents(real):
    rows, _ = real("download-caf*", AREAS)
    assert (len(rows), rows["population"].sum()) == (73, 4_953_021)
    assert {"Mbaïki", "Mbrès", "Zémio"} <= set(rows["name"])


def test_ukraine_has_its_points_on_the_second_sheet(real):
    rows, _ = real("*ukr*", FACILITIES)
    assert len(rows.dropna(subset=["lat", "lon"])) == 80
    assert rows["Name - Ukrainian"].iloc[0] == "Ягодин - Дорогуск"


def test_turkey_is_a_matrix_with_a_blank_diagonal(real):
    some = {fold("Adana"), fold("Adıyaman")}
    rows, _ = real("ilmesafe*", DISTANCES, {"areas": some, "facilities": some})
    km = rows.pivot(index="facility", columns="area", values="km")
    assert km.shape == (81, 81)
    assert km.loc["ADANA", "ADIYAMAN"] == 337
    assert km.notna().all(axis=None)
    assert not km.to_numpy().diagonal().any()
