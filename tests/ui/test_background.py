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
