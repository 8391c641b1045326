"""Text that bypasses the catalogue. The language here is one more .po file, and no more code."""

import io
import json
import shutil
from functools import partial

import openpyxl
import pytest
import streamlit as st
from streamlit.dataframe_util import convert_arrow_bytes_to_pandas_df

from reliefnet import Settings, WhatIf, language, load_case, replay, solve, stress
from reliefnet.case.schema.columns import TABLES
from reliefnet.cli.main import main
from reliefnet.i18n import languages
from reliefnet.i18n.local_names import CaseNames
from reliefnet.messages import tr
from reliefnet.ui.navigation import pages
from reliefnet.ui.pages import budget, risk
from reliefnet.views.exports.formats import Export, formats
from reliefnet.views.maps.basemap import provinces_of
from reliefnet.views.maps.scenes.change import change_scene
from reliefnet.views.maps.scenes.inventory import inventory_scene
from reliefnet.views.maps.scenes.picking import Pick, links_html, site_state
from reliefnet.views.maps.scenes.plan import plan_scene, risk_scene
from reliefnet.views.maps.scenes.storm import storm_scene
from reliefnet.views.tables.inventory import today_report
from tests.messages.pseudo import CODE, bypassing, html_texts, write_catalogue
from tests.ui.driving import checked, state, tab

QUICK = Settings(samples=200)
SOONEST = QUICK.replace(approach="soonest", max_sites=3, radius_hours=12, cover=10)
ITEMS = "mozambique-items"
# Names of tables and columns are what the files must say.
KEYS = {*TABLES, *(column.name for table in TABLES.values() for column in table.columns)}
# Where Streamlit's elements keep what they show.
_SHOWN = ("body", "label", "help", "placeholder", "options", "text", "delta", "title", "content")
_IN_CHARTS = ("text", "name", "hovertext", "ticktext", "ticksuffix")


@pytest.fixture(scope="module", autouse=True)
def pseudo_language(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locales")
    shutil.copytree(languages.FOLDER, folder, dirs_exist_ok=True)
    write_catalogue(folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(languages, "FOLDER", folder)
        languages.catalogues.cache_clear()
        yield
    languages.catalogues.cache_clear()


@pytest.fixture(scope="module")
def items():
    return load_case(ITEMS)


def names_in(case):
    """Names for which the case has no local one."""
    network = case.network
    scenarios = () if case.scenarios is None else case.scenarios["scenario"].unique()
    names = {*network.sites.names, *network.areas.names, *network.regions, *scenarios}
    with language(CODE):
        return {name for name in names if CaseNames(case).local_names().get(name, name) == name} | {
            "reliefnet"
        }


def texts_of(node):
    """All that the elements under a node of an AppTest show."""
    proto, kind = getattr(node, "proto", None), getattr(node, "type", "")
    if kind == "html" or getattr(proto, "allow_html", False):
        yield from html_texts(proto.body)
    elif kind == "plotly_chart":
        chart = json.loads(proto.spec)
        chart["layout"].pop("template", None)
        yield from _under(chart, _IN_CHARTS)
    elif kind in ("dataframe", "table"):
        yield from _of_table(proto)
    elif proto is not None:
        yield from _of_proto(proto)
    for child in getattr(node, "children", {}).values():
        yield from texts_of(child)


def _of_proto(proto):
    for field, value in proto.ListFields():
        for item in value if field.is_repeated else [value]:
            if field.message_type:
                yield from _of_proto(item)
            elif field.name in _SHOWN and isinstance(item, str):
                yield item


def _of_table(proto):
    config = json.loads(getattr(proto, "columns", "") or "{}")
    yield from _under(config, ("label", "help"))
    if not getattr(proto, "editing_mode", 0):  # a grid to edit shows the files' own content
        table = convert_arrow_bytes_to_pandas_df(proto.arrow_data.data)
        yield from (name for name in table if not config.get(name, {}).get("label"))
        cells = table.drop(columns="name_in_data", errors="ignore").reset_index().to_numpy().flat
        yield from (cell for cell in cells if isinstance(cell, str))


def _under(value, keys, wanted=False):
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _under(item, keys, key in keys)
    elif isinstance(value, list):
        for item in value:
            yield from _under(item, keys, wanted)
    elif wanted and isinstance(value, str):
        yield value


def left_in(app, *data):
    texts = list(texts_of(app._tree))
    assert len(texts) > 5
    return bypassing(texts, [*names_in(state(app).case), "English", *data])


def again(app):
    """AppTest finds a widget's choice by its label, in this thread."""
    with language(CODE, state(app).case):
        return checked(app.run())


def unfolded(app):
    for key in ("tables", "shortage", "weak_points"):
        app.session_state[key] = True
    return again(app)


def page(address, **query):
    return tab(address, lang=CODE, samples="200", **query)


@pytest.mark.parametrize("address", pages())
def test_every_address(address, monkeypatch):
    monkeypatch.setattr(budget, "trace_all", partial(budget.trace_all, points=2))
    quick = {"Radius": {"cv": "0.3"}, "Today": {"case": ITEMS}}
    assert left_in(page(address, **quick.get(address, {}))) == []


@pytest.mark.parametrize("address", ["Plan", "Risk"])
def test_a_soonest_plan(address):
    query = {"approach": "soonest", "max_sites": "3", "radius_hours": "12", "cover": "10"}
    assert left_in(unfolded(page(address, case="mozambique", **query))) == []


def test_a_bypass_is_found(monkeypatch):
    def careless(plan):
        st.caption("Not marked")
        st.selectbox("Ｗｈｅｒｅ", plan.case.network.regions[:1], help="Ｏｎｅ． Ｔｗｏ．")

    monkeypatch.setattr(risk, "_weak_points", careless)
    assert left_in(unfolded(page("Risk"))) == ["Guangdong", "Not marked", "Ｏｎｅ． Ｔｗｏ．"]


def test_kept_plans_refusals_and_closed_tabs():
    app = page("Plan")
    state(app).kept_plans["甲"] = state(app).latest
    state(app).settings = state(app).settings.replace(theta=1.1, closed_sites=("Haikou",))
    with language(CODE):
        tabs = [
            tr(title) for title in ("Assignments", "Areas", "Shopping list", "Costs and solver")
        ]
    for title in tabs:
        app.session_state["table"] = title
        assert left_in(unfolded(app)) == []
    assert left_in(again(app.switch_page(pages()["Compare"]))) == []
    for refused in ({"radius_km": "100"}, {"budget": "5"}, {"cv": "9"}):
        app = page("Plan", **refused)
        assert (app.error or app.warning) and left_in(app, "cv") == []


def test_importing_and_editing():
    app = page("Data")
    files = {
        "areas.csv": "name,lat,lon,demand\n甲,10,30,5\n乙,11,31,-1\n",
        "facilities.csv": "name,lat,lon\n丙,10,31\n",
    }
    app.file_uploader[0].set_value([(name, text.encode(), "") for name, text in files.items()])
    assert again(app).error and left_in(app, *KEYS) == []
    with language(CODE):
        app.session_state["data_tab"] = tr("View and edit")
    assert left_in(again(app), *KEYS) == []


@pytest.mark.parametrize(
    "command",
    [
        "plan",
        "plan mozambique --approach served --theta 1.2",
        "plan south-china --approach soonest --max-sites 3 --radius-hours 12 --cover 100",
        "stress mozambique --approach soonest --max-sites 2 --radius-hours 12",
        "plan mozambique --approach soonest --cover 1e9 --budget 1000",
        "curve --approach normal --points 2",
        "stress --cv 0.3 --cut-off Hainan --lose Baise",
        "evaluate mozambique",
        f"evaluate {ITEMS}",
        "replay --history south-china",
        "replay --history south-china --storm Rammasun",
        "backtest south-china --until 1983",
        "plan --radius 100",
    ],
)
def test_the_commands_results(command, capsys):
    main([*command.split(), "--samples", "200", "--lang", CODE])
    lines = "".join(capsys.readouterr()).splitlines()
    names = names_in(load_case("mozambique")) if "mozambique" in command else ["reliefnet"]
    assert bypassing(lines, names) == []
    assert lines


@pytest.mark.parametrize(("name", "settings"), [("rammasun", QUICK), (ITEMS, SOONEST)])
def test_the_briefing_the_slide_and_the_workbook(name, settings):
    case = load_case(name)
    export = Export(solve(case, settings))
    with language(CODE):
        made = {kind: formats()[kind].make(export) for kind in ("html", "svg", "xlsx")}
    texts = html_texts(made["html"].decode() + made["svg"].decode())
    for sheet in openpyxl.load_workbook(io.BytesIO(made["xlsx"])):
        columns = [[cell.value for cell in column] for column in sheet.columns]
        # Beside each local name is the name in the data.
        kept = (column for column in columns if "ｉｎ·ｄａｔａ" not in column[0])
        texts += [sheet.title, *(cell for c in kept for cell in c if isinstance(cell, str))]
    assert len(texts) > 300 and bypassing(texts, [*names_in(case), *_provinces(export.plan)]) == []


def _provinces(plan):
    """Those of the shipped outlines, which have no local names."""
    return [] if plan.case.outlines else provinces_of(plan_scene(plan)).names


def test_the_map_scenes(rammasun, items):
    plan, other = solve(rammasun, QUICK), solve(rammasun, QUICK.replace(closed_sites=["Haikou"]))
    past, what_if = load_case("south-china"), WhatIf(lost_sites=["Baise"])
    with language(CODE, past):
        scenes = [
            plan_scene(other, backups=True),
            risk_scene(plan, stress(plan, what_if)),
            change_scene(plan, other),
            storm_scene(replay(plan, past).disaster("Rammasun")),
        ]
        cards = [site_state(plan, 0), *html_texts(links_html(plan, Pick(0, 0)))]
    with language(CODE, items):
        scenes.append(inventory_scene(today_report(solve(items, QUICK)).held, None, 3))
        scenes.append(plan_scene(solve(items, SOONEST)))
    assert bypassing(cards) == []
    for scene in scenes:
        own = names_in(scene.case)
        shown = [*scene.marks["label"], *scene.arcs.get("tip", ()), *(k.text for k in scene.legend)]
        assert bypassing(shown, own) == []
        # A place's tip gives both its names.
        assert bypassing(scene.marks["tip"], [*own, *scene.marks["name"]]) == []
