import pytest
from streamlit.testing.v1 import AppTest

from reliefnet.ui.tasks import DIALOG


def page_whose_job_has_just_finished():
    import streamlit as st

    from reliefnet.jobs.threads import Task
    from reliefnet.ui import tasks

    st.session_state["runs"] = st.session_state.get("runs", 0) + 1
    if st.session_state["runs"] == 1:
        (task := Task(int).start()).result()
        tasks._poll(task, "Working…")


@pytest.mark.parametrize(("dialog", "runs"), [(False, 2), (True, 1)])
def test_a_finished_job_shows_the_page_again_unless_that_would_close_a_dialog(dialog, runs):
    app = AppTest.from_function(page_whose_job_has_just_finished, default_timeout=60)
    app.session_state[DIALOG] = dialog
    assert not app.run().exception and app.session_state["runs"] == runs


def page_that_is_left_while_it_waits():
    import threading
    import time

    import streamlit as st
    from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx

    from reliefnet.jobs.cancellation import Cancelled, stop_if_cancelled
    from reliefnet.ui.tasks import waited_for

    requests = get_script_run_ctx().script_requests
    if stopped := st.session_state.get("stopped"):
        st.text(waited_for(lambda: stopped.wait(30), "Working…"))
        return
    stopped = st.session_state["stopped"] = threading.Event()

    def work():
        requests.request_rerun(RerunData())
        try:
            for _ in range(3000):
                stop_if_cancelled()
                time.sleep(0.01)
        except Cancelled:
            stopped.set()

    waited_for(work, "Working…")


def test_a_rerun_cancels_the_work_that_a_page_waits_for():
    app = AppTest.from_function(page_that_is_left_while_it_waits, default_timeout=90).run()
    assert not app.exception and app.text[0].value == "True"


def page_with_a_job():
    import streamlit as st

    from reliefnet.ui.tasks import deferred

    deferred("slot", st.session_state["question"], print, "Working…")


def test_a_new_question_cancels_the_job_that_it_replaces():
    app, jobs = AppTest.from_function(page_with_a_job, default_timeout=60), []
    for question in "aab":
        app.session_state["question"] = question
        jobs.append(app.run().session_state["slot"][1])
    assert jobs[0] is jobs[1] and [job.cancellation.is_set() for job in jobs] == [True, True, False]


def test_a_dialog_stops_a_running_job_and_has_it_asked_again():
    app = AppTest.from_function(page_with_a_job, default_timeout=60)
    app.session_state["question"] = "a"
    (job := app.run().session_state["slot"][1]).set_running_or_notify_cancel()
    assert app.run().session_state["slot"][1] is job
    app.session_state[DIALOG] = "country"
    again = app.run().session_state["slot"][1]
    assert job.cancellation.is_set() and again is not job and not again.started


def page_with_slow_items():
    import threading

    import streamlit as st

    from reliefnet.ui.tasks import fill_in

    drawn = threading.Semaphore(0)

    def items(divisors):
        for n in divisors:
            yield 1 / n
            assert drawn.acquire(timeout=30)

    def draw(some):
        st.text(some)
        drawn.release()

    st.code(fill_in(items(st.session_state["divisors"]), 2, st.empty(), draw, seconds=0))


@pytest.mark.parametrize("fails", [False, True])
def test_slow_items_are_drawn_as_they_come_and_then_all_or_their_error(fails):
    app = AppTest.from_function(page_with_slow_items, default_timeout=60)
    app.session_state["divisors"] = [1, 2, 0] if fails else [1, 2]
    assert [text.value for text in app.run().text] == ["[1.0]", "[1.0, 0.5]"]
    assert [e.message for e in app.exception] == ["division by zero"] * fails
    assert [code.value for code in app.code] == ["[1.0, 0.5]"] * (not fails)
