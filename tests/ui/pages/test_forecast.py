from dataclasses import replace

from reliefnet import load_case
from reliefnet.ui.link import is_papers, pages
from tests.analysis.forecast.test_outlook import coast, storm
from tests.makers import matrix_case
from tests.ui.driving import checked, press, show, state, tab, text_of


def give(app, track):
    app.text_area[0].set_value(track.to_csv(index=False))
    return press(app, "Show what to move")


def test_the_next_forecast_replaces_the_last_and_kept_plans_stay_current():
    case = coast(0)
    app = show(
        "Forecast",
        replace(case, facilities=case.facilities.drop(columns="stock")),
        approach="served",
        budget=5000,
    )
    give(app, storm())
    first, plan = state(app).case.info.forecast, state(app).latest
    state(app).kept_plans["Ours"] = plan
    give(press(app, "Another forecast"), storm(lat=16))
    now = state(app)
    assert first != now.case.info.forecast and " 16 " in now.case.info.forecast
    assert now.kept_plans["Ours"].case == now.case and now.latest.allocation is plan.allocation
    assert state(press(app, "Remove this forecast")).case.info.forecast is None


def test_a_forecast_leaves_the_papers_case_its_storm_history():
    app = give(tab("Forecast", samples="200"), storm(lat=-15))
    assert state(app).case.info.forecast and is_papers(state(app).case)
    assert not is_papers(replace(state(app).case, areas=load_case().areas.assign(demand=5)))
    checked(app.switch_page(pages()["Storms"]).run())
    assert app.selectbox[0].options == tab("Storms", samples="200").selectbox[0].options


def test_a_link_opens_the_rehearsal_and_changes_no_case():
    app = tab("Forecast", rehearse="1", samples="200")
    assert "| Haikou" in text_of(app.markdown) and state(app).case == load_case()


def test_a_case_without_positions_is_told_why():
    app = show("Forecast", matrix_case([[10]], {"demand": [5]}))
    assert "A00" in text_of(app.error) and not app.text_area
