"""Running pages without a browser."""

from streamlit.testing.v1 import AppTest

from reliefnet import Settings, load_case
from reliefnet.paths import HOME
from reliefnet.ui.navigation import pages
from reliefnet.ui.session import Session


def show(title="Plan", case=None, **settings):
    app = AppTest.from_file(str(HOME / "app.py"), default_timeout=120)
    app.session_state["session"] = Session(case or load_case(), Settings(**settings))
    return checked(app.switch_page(pages()[title]).run())


def tab(page="Data", **query):
    """A new browser tab at this address."""
    app = AppTest.from_file(str(HOME / "app.py"), default_timeout=120)
    if page != "Plan":
        app.switch_page(f"pages/{next((HOME / 'pages').glob(f'*_{page}.py')).name}")
    app.query_params.update(query)
    return checked(app.run())


def state(app):
    return app.session_state["session"]


def press(app, label):
    button = next(b for b in app.button if b.label.replace("\\", "").startswith(label))
    return checked(button.click().run())


def unfold(app, *keys):
    """AppTest cannot click an expander, and forgets its state in every run."""
    for key in keys:
        app.session_state[key] = True
    return checked(app.run())


def checked(app):
    assert not app.exception
    return app


def settings_of(app):
    return app.session_state["session"].settings


def text_of(elements):
    return " ".join(element.value for element in elements).replace("\\", "")
