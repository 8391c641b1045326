import json

import pytest
from streamlit.testing.v1 import AppTest

from reliefnet.errors import InputError
from reliefnet.files.load import load_case
from reliefnet.files.write import case_workbook
from reliefnet.paths import HOME
from reliefnet.store.imports import ImportSaver, Unfinished

SITES = b"name,lat,lon\nPort,11,30\n"


@pytest.fixture
def app():
    return run(
        AppTest.from_file(str(HOME / "app.py"), default_timeout=60).switch_page("pages/7_Data.py")
    )


def run(app_or_widget):
    app = app_or_widget.run()
    assert not app.exception
    return app


def upload(app, **files):
    named = [(name.replace("_", "."), data, "text/plain") for name, data in files.items()]
    return run(app.file_uploader[0].set_value(named))


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label.replace("\\", "").startswith(label))


def in_use(app):
    return app.session_state["session"].case


def use(app):
    return in_use(run(labelled(app.button, "Use this case").click()))


def test_the_template_goes_back_in_without_a_choice_to_make(app):
    example = load_case("mozambique")
    upload(app, case_xlsx=case_workbook(example))
    assert in_use(app) == load_case()
    assert use(app) == example


def test_switching_the_case_keeps_a_way_back(app):
    own = use(upload(app, areas_csv=b"name,lat,lon,demand\nA,11,31,4", sites_csv=SITES))
    assert in_use(run(labelled(app.button, "Mozambique").click())) == load_case("mozambique")
    assert in_use(run(labelled(app.button, "My region").click())) == own


def test_a_doubtful_number_is_asked_and_the_answer_can_be_changed(app):
    upload(app, areas_csv=b"name;lat;lon;demand\nA;11;31;1.234", sites_csv=SITES)
    assert not app.success
    assert use(run(app.radio[0].set_value(","))).areas["demand"][0] == 1234
    assert use(run(app.radio[0].set_value("."))).areas["demand"][0] == 1.234


def test_a_doubtful_code_page_is_asked(app):
    areas = "name,lat,lon,demand\nŞanlıurfa,11,31,1\nIğdır,11,31,1".encode("cp1254")
    upload(app, areas_csv=areas, sites_csv=SITES)
    assert use(run(app.radio[0].set_value("cp1254"))).areas["name"][1] == "Iğdır"


def test_a_damaged_file_is_named_and_changes_nothing(app, rammasun):
    upload(app, mine_zip=b"PK cut short")
    assert any("damaged" in text.value for text in app.markdown)
    assert in_use(app) == rammasun


def test_one_new_table_joins_the_case_in_use(app, rammasun):
    upload(app, areas_csv=b"name,lat,lon,people\nHaikou,20,110.3,500")
    run(labelled(app.selectbox, "Sites come from").set_value("The case in use"))
    run(labelled(app.number_input, "People per unit").set_value(4))
    case = use(app)
    assert case.areas["demand"][0] == 125
    assert case.facilities.equals(rammasun.facilities)


def test_editing_changes_only_what_was_edited_and_can_be_undone(app, rammasun):
    def on_edit_tab(widget):
        app.session_state["data_tab"] = "View and edit"
        return in_use(run(widget))

    assert on_edit_tab(app) == rammasun
    assert not app.success
    edited = on_edit_tab(labelled(app.text_input, "Currency").set_value("USD"))
    assert edited.info == rammasun.info.replace(currency="USD")
    assert edited.distances.equals(rammasun.distances)
    assert on_edit_tab(labelled(app.button, "Undo them for good").click()) == rammasun


def test_an_unknown_multiplier_is_asked_and_may_be_typed(app):
    upload(app, areas_csv=b"name,lat,lon,demand (Tsd.)\nA,11,31,4", sites_csv=SITES)
    assert not app.success
    assert use(run(app.radio[0].set_value("1000"))).areas["demand"][0] == 4000
    assert (
        use(run(labelled(app.number_input, "Or multiply").set_value(12))).areas["demand"][0] == 48
    )


def test_areas_alone_make_a_case_and_their_polygons_its_outlines(app):
    ring = [[30, 12], [31, 12], [31, 13], [30, 12]]
    shape = {"type": "Polygon", "coordinates": [ring]}
    feature = {"type": "Feature", "properties": {"name": "A", "demand": 4}, "geometry": shape}
    layer = json.dumps({"type": "FeatureCollection", "features": [feature]})
    case = use(upload(app, districts_geojson=layer.encode()))
    assert list(case.facilities["name"]) == ["A"]
    assert case.outlines["features"][0]["geometry"] == shape


POINTS = "pcode,lat,lon\nX2,10.5,30.5\nX1,12.5,30.25\n"
NEEDS = "district,lat,lon,need\nNorth,12.5,30.25,{}\nSouth,10.5,30.5,500\n"
DEPOTS = "depot,lat,lon,capacity\nPort,11,30,800\nHill,12,31,900\n"
TWO_CAPACITIES = "depot,lat,lon,capacity 2025,capacity 2026\nPort,11,30,8,9\n"


@pytest.mark.parametrize(
    ("files", "answers"),
    [
        ({"districts": "name,pcode,need\nNorth,X1,9\nSouth,X2,5\n", "points": POINTS}, {}),
        ({"a": NEEDS.format(9), "held": "where,inventory\nPort,4\nHill,70\n"}, {}),
        ({"a": NEEDS.format(9), "b": NEEDS.format(7)}, {"areas": "b.csv"}),
        ({"a": NEEDS.format(9), "depots": TWO_CAPACITIES}, {"facilities.capacity": "skip"}),
        (
            {"a": NEEDS.format(9), "depots": TWO_CAPACITIES},
            {"facilities.capacity": "capacity 2026"},
        ),
    ],
)
def test_the_page_and_load_case_ask_the_same_and_read_the_same(app, tmp_path, files, answers):
    files = {f"{name}.csv": text.encode() for name, text in {"depots": DEPOTS, **files}.items()}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    upload(app, **files)
    asked = [radio.key.partition(":sources.")[2] for radio in app.radio]
    assert asked == list(answers)
    for key, answer in answers.items():
        assert not app.success
        with pytest.raises(InputError) as caught:
            load_case(tmp_path)
        assert [problem.option for problem in caught.value.problems] == [f"sources.{key}"]
        (tmp_path / "case.toml").write_text(f'sources."{key}" = "{answer}"')
        run(app.radio[0].set_value(answer))
    ours, theirs = use(app).tables, load_case(tmp_path).tables
    assert ours.keys() == theirs.keys()
    assert all(ours[name].equals(theirs[name]) for name in ours)


PLACES = {"areas_csv": b"name,lat,lon,demand\nA,11,31,4", "sites_csv": SITES}


def test_a_stock_report_raises_its_questions_and_the_case_in_use_does_not_again(app):
    held = b"site,item,Unit,Xyz,qty\nPort,Kits,bales,a,60\nPort,Kits,bales,b,7\nPort,Kits,bales,c,1"
    upload(app, **PLACES, items_csv=b"item,count\nKits,1", inventory_csv=held)
    run(labelled(app.number_input, "inventory.csv, row 2, column Unit").set_value(20))
    run(labelled(app.radio, "inventory.csv, row 2, column Xyz").set_value("add"))
    assert list(use(app).inventory["quantity"]) == [1200, 140, 20]
    upload(app, inventory_csv=b"site,item,qty\nPort,Kits,1")
    run(labelled(app.selectbox, "Inventory comes from").set_value("The case in use"))
    assert app.success and not app.radio


def test_a_population_without_demand_leads_to_storms(app):
    upload(app, areas_csv=b"ADM2_EN,T_TL,lat,lon\nUno,90000,18.2,-73.7\nDos,50000,18.6,-74.1")
    case = in_use(run(labelled(app.button, "Model their storms").click()))
    assert case.info.storms and case.areas["population"].sum() == 140_000


def test_an_import_begun_in_format_1_keeps_its_remarks_and_mended_cells(app):
    files = {name.replace("_", "."): data for name, data in PLACES.items()}
    files["distances.csv"] = b"facility,area,km,hours,mode\nPort,A,1x0,9,sea"
    cells = {" row": 2.0, "facility": "Port", "area": "A", "km": "120", "link_cost": None}
    cells |= {"hours": "9", "mode": "sea"}
    grid = {"version": "-1", "cells": {header: [cell] for header, cell in cells.items()}}
    saver = ImportSaver(app.session_state["session"].repo)
    saver.save(Unfinished(files, {"mended": {"distances": grid}, "round": 1}))
    app.session_state["session"].importing = saver
    routes = use(run(app)).distances
    assert routes.to_dict("records") == [
        {"facility": "Port", "area": "A", "km": 120, "unused hours": "9", "unused mode": "sea"}
    ]
