"""A button that opens the form for calibrating how many people modelled cyclones leave in need."""

import streamlit as st

from reliefnet.case.case import Case
from reliefnet.messages import tr
from reliefnet.ui.navigation import go_to

# In the session's state while the past-disasters page shows the form as a dialog.
SETTING_SCALE = "setting_scale"


def scale_button(case: Case) -> None:
    """Draws nothing unless the case's need is modelled from storms."""
    if case.info.storms and st.button(tr("Set the scale of need"), key="set_scale"):
        st.session_state[SETTING_SCALE] = True
        go_to("Storms")
