import threading
from concurrent.futures import wait

import pytest
from streamlit.testing.v1 import AppTest

from reliefnet.messages import StudyPage
from reliefnet.paths import HOME
from reliefnet.study import background, run
from reliefnet.study.checkpoints import unfinished
from reliefnet.study.measure import measure


@pytest.fixture
def gate(monkeypatch, in_thread, tmp_path):
    """Studies run in a thread, and wait after their first instance until this is set."""
    opened = threading.Event()

    def held(study, index):
        assert index == 0 or opened.wait(120)
        return measure(study, index)

    monkeypatch.setenv("RELIEFNET_CACHE", str(tmp_path))
    monkeypatch.setattr(run, "measure", held)
    monkeypatch.setattr(background, "run_study", in_thread)
    monkeypatch.setattr(background, "latest", {})
    yield opened
    opened.set()


def visit():
    app = AppTest.from_file(HOME / "app.py", default_timeout=120)
    return app.switch_page("pages/8_Study.py").run()


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()


def text_of(app):
    assert not app.exception
    parts = [*app.markdown, *app.caption, *app.error, *app.info]
    return " ".join(part.value for part in parts).replace("\\", "")


def start_and_cancel(app):
    app.session_state["study_table"] = "deterministic"
    app.number_input("study_instances").set_value(2)
    app.number_input("study_samples").set_value(20)
    press(app, "Run the study")
    job = background.running()
    while not job.done:
        assert not wait([job.task], 0.02).done, job.task.result()
    press(app, "Cancel")
    job.task.result(120)
    app.run()


def test_a_cancelled_run_can_be_resumed_from_another_browser(gate):
    first = visit()
    start_and_cancel(first)
    assert not first.error
    second = visit()
    assert "Unfinished, with 1 of 2 instances saved" in text_of(second)
    press(second, "Resume")
    job = background.running()
    (start,) = (b for b in first.run().sidebar.button if b.label in ("Run the study", "Resume"))
    assert start.disabled, "one study at a time"
    gate.set()
    job.task.result(120)
    assert "Latest run of 2 instances with 20 simulated" in text_of(second.run())
    assert "Stored run of 100 instances" in text_of(first.run())
    assert str(StudyPage.NOT_SCORED()) in text_of(
        second.radio("study_sharing").set_value("reach").run()
    )


def test_an_unfinished_run_can_be_discarded(gate):
    app = visit()
    start_and_cancel(app)
    press(app, "Discard")
    assert unfinished() == [] and "Unfinished" not in text_of(app)


def test_a_bad_number_is_explained():
    app = visit()
    app.number_input("study_instances").set_value(0)
    press(app, "Run the study")
    assert "instances cannot be 0" in text_of(app) and background.running() is None
