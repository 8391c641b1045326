"""The only internal names that the tests of releases use. Follow any move of them here."""

from urllib.parse import parse_qs

from streamlit.testing.v1 import AppTest

from reliefnet.paths import HOME
from reliefnet.project.project import open_project, save_project
from reliefnet.ui.link import case_key

__all__ = ["case_key", "open_project", "opened", "save_project", "session_of", "sign_in"]


def opened(address, query):
    """A new browser tab. Streamlit serves `pages/N_Name.py` at /Name."""
    app = AppTest.from_file(str(HOME / "app.py"), default_timeout=120)
    if address:
        (script,) = (HOME / "pages").glob(f"*_{address}.py")
        app.switch_page(f"pages/{script.name}")
    app.query_params.update(parse_qs(query, keep_blank_values=True))
    assert not app.run().exception
    return app


def session_of(app):
    """It has `case`, `settings`, `notes` and `project`."""
    return app.session_state["session"]


def sign_in(monkeypatch, owner):
    monkeypatch.setattr("reliefnet.ui.opening.visitor", lambda: owner)
