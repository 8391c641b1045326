"""Pages opened by a link, in a tab that has seen no other."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

from reliefnet import Settings, solve
from reliefnet.design.approaches import APPROACHES
from reliefnet.messages import Curve
from reliefnet.ui.link import settings_from_query, to_query
from tests.messages.shown import shows
from tests.ui.driving import checked, tab, text_of

VERSION_1 = Path(__file__).parents[1] / "project" / "files" / "version_1.reliefnet.zip"


def said(app):
    return text_of([*app.main.markdown, *app.info, *app.success, *app.warning, *app.error])


def with_project(app):
    file = "work.zip", VERSION_1.read_bytes(), "application/zip"
    return checked(app.file_uploader[0].set_value(file).run())


def test_a_link_holds_all_that_differs_from_the_cases_start(tiny):
    limited = {"approach": "soonest", "max_sites": 2, "cover": 5, "radius_hours": 12, "budget": 9}
    changes = [{}, {"approach": "normal"}, {"radius_km": 500}, {"radius_km": 80}, {"theta": 1.1}]
    changes += [{"radius_hours": 6}, {"max_sites": None}, {"cover": None}, {"approach": "served"}]
    for start in (Settings(**limited), Settings(radius_km=300)):
        case = replace(tiny, info=tiny.info.replace(start=start))
        for first, second in product(changes, repeat=2):
            settings = case.settings().replace(**first).replace(**second)
            query = to_query("own-1", settings, case)
            assert case.settings(settings_from_query(query)) == settings


def test_a_page_explains_a_link_that_allows_no_plan():
    assert shows(said(tab("Radius", case="mozambique", budget="1")), Curve.NO_PLAN)


@pytest.mark.parametrize("page", ["Present", "Share"])
def test_a_link_gives_the_plan_of_its_settings(rammasun, page):
    plan = solve(rammasun, Settings(closed_sites=("Baise", "Hechi"), radius_km=450))
    shown = said(tab(page, closed_sites=["Baise", "Hechi"], radius_km="450.0"))
    assert str(plan.answer()) in shown


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"theta": "1.0x"}, "theta cannot be '1.0x'"),
        ({"case": "mozambiq"}, "Did you mean “mozambique”?"),
    ],
)
def test_a_damaged_link_says_so_and_shows_no_plan(query, message):
    shown = said(tab("Present", **query))
    assert message in shown and "runs short" not in shown


def test_a_link_to_own_data_waits_for_it_and_then_gives_its_plan():
    link = {"case": with_project(tab("Share")).query_params["case"], "budget": "680"}
    for page in ("Present", "Share"):
        reader = tab(page, **link)
        assert "someone's own data" in said(reader) and not reader.get("download_button")
        assert "Rammasun" not in said(reader) and "runs short" not in said(reader)
    shown = said(with_project(reader))
    assert "the link's settings apply" in shown and "for 680 USD" in shown


def test_a_link_compares_all_approaches_at_equal_money():
    app = tab("Compare", budget="295000", samples="1000")
    shown = said(app)
    assert "With 295.00 million CNY a year" in shown
    assert len(app.table[0].value) == len(APPROACHES) - 2
    assert (
        "No plan by Hoeffding and Chebyshev. Its base budget, 295.82 million CNY a year, is"
        in shown + text_of(app.caption)
    )
