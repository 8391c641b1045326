"""A browser's language, where the top of the page has not run, and across the switch."""

from itertools import pairwise

from reliefnet import Settings, language, solve
from tests.ui.driving import checked, state, tab, text_of

AREAS = "name,lat,lon,demand,other\nA,10,30,5,50\nB,11,31,7,70\n"


def run(app, code):
    """AppTest finds a widget's choice by its label, in this thread."""
    with language(code, state(app).case):
        return checked(app.run())


def test_a_callback_speaks_its_browsers_language_while_another_speaks_english():
    chinese, english = tab("Plan", lang="zh", samples="200"), tab("Plan", samples="200")
    for app, code in ((chinese, "zh"), (english, "en")):
        app.session_state["more_settings"] = True
        run(app, code).number_input(key="scale").set_value(-1)
        app.session_state["more_settings"] = True
        run(app, code)
    assert "应大于0" in chinese.toast[0].value and "greater than 0" in english.toast[0].value
    assert "lang" in chinese.query_params and "lang" not in english.query_params


def test_an_unknown_language_in_a_link_is_passed_over():
    app = tab("Data", lang="tlh")
    assert app.tabs[0].label == "Bring your own data" and "lang" not in app.query_params


def test_the_choices_of_an_import_outlast_the_switch_and_give_the_same_case():
    def used(*codes):
        app = tab("Data", lang=codes[0])
        app.file_uploader[0].set_value([("areas.csv", AREAS.encode(), "")])
        run(app, codes[0])
        next(box for box in app.selectbox if box.key.endswith(":demand:demand")).set_value("other")
        run(app, codes[0])
        for before, after in pairwise(codes):
            app.button(key=f"language_{after}").click()
            run(app, before)
        next(b for b in app.button if b.label in ("Use this case", "使用这个案例")).click()
        return state(run(app, codes[-1])).case

    case = used("zh", "en")
    assert list(case.areas["demand"]) == [50, 70] and case == used("en", "zh")


def test_the_plan_to_hand_over_outlasts_the_switch():
    app = tab("Share", samples="200")
    kept = solve(state(app).case, Settings(theta=1.02, samples=200))
    state(app).kept_plans = {"Lean": kept}
    next(box for box in run(app, "en").selectbox if box.key.startswith("hand_over")).select("Lean")
    run(app, "en").button(key="language_zh").click()
    with language("zh", kept.case):
        answer = str(kept.answer())
    assert answer in text_of(run(app, "en").markdown)
