import pytest
from streamlit.testing.v1 import AppTest

from reliefnet.ui.widgets.background import DIALOG_IS_OPEN


def page_whose_job_has_just_finished():
    from concurrent.futures import Future

    import streamlit as st

    from reliefnet.ui.widgets import background

    st.session_state["runs"] = st.session_state.get("runs", 0) + 1
    if st.session_state["runs"] == 1:
        job = background._Job("question", answer=Future())
        job.answer.set_result(None)
        background._wait(job, print, "Working…")


@pytest.mark.parametrize(("dialog", "runs"), [(False, 2), (True, 1)])
def test_a_finished_job_shows_the_page_again_unless_that_would_close_a_dialog(dialog, runs):
    app = AppTest.from_function(page_whose_job_has_just_finished, default_timeout=60)
    app.session_state[DIALOG_IS_OPEN] = dialog
    assert not app.run().exception and app.session_state["runs"] == runs


def page_that_is_left_while_it_waits():
    import threading
    import time

    import streamlit as st
    from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx

    from reliefnet.jobs.cancellation import Cancelled, stop_if_cancelled
    from reliefnet.ui.waiting import waited_for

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

    from reliefnet.ui.widgets.background import in_background

    in_background("slot", st.session_state["question"], print, "Working…")


def test_a_new_question_cancels_the_job_that_it_replaces():
    app, jobs = AppTest.from_function(page_with_a_job, default_timeout=60), []
    for question in "aab":
        app.session_state["question"] = question
        jobs.append(app.run().session_state["slot"])
    assert jobs[0] is jobs[1] and [job.switch.cancelled for job in jobs] == [True, True, False]


def page_with_slow_items():
    import streamlit as st

    from reliefnet.ui.waiting import as_they_come

    for item in as_they_come(1 / n for n in (1, 2, 0)):
        st.text(item)


def test_slow_items_arrive_in_order_and_then_their_error():
    app = AppTest.from_function(page_with_slow_items, default_timeout=60).run()
    assert [text.value for text in app.text] == ["1.0", "0.5"]
    assert app.exception[0].message == "division by zero"


def page_that_waits_for_one_point_at_a_time():
    import streamlit as st

    from reliefnet import Settings
    from reliefnet.analysis.budget.curves import trace_all
    from reliefnet.ui.waiting import waited_for
    from tests.makers import random_case

    plans = trace_all(random_case(0), Settings(samples=10), ["normal"], print, points=8)
    while plan := waited_for(lambda: next(plans, None), "Working…"):
        st.text(plan.budget)


def test_a_wait_that_ends_leaves_the_rest_of_a_curve_running():
    page = page_that_waits_for_one_point_at_a_time
    app = AppTest.from_function(page, default_timeout=60).run()
    assert not app.exception and len(app.text) == 8
