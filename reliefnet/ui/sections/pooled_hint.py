"""What pooling would give for the same money, worked out once the plan is on the screen."""

import streamlit as st

from reliefnet.analysis.plans import plan_for
from reliefnet.design.plan import Plan
from reliefnet.errors import ReliefnetError
from reliefnet.messages import tr
from reliefnet.ui import session
from reliefnet.ui.widgets.background import in_background
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.plan import pooled_sentence


def pooled_hint(plan: Plan) -> None:
    settings = plan.settings.replace(approach="pooled", budget=plan.budget)
    job = in_background(
        "pooled_hint",
        (plan.case.fingerprint, settings),
        lambda: pooled_sentence(plan, plan_for(plan.case, settings)),
        "Working out what a pooled plan would give for the same money…",
    )
    if job is None:
        return
    try:
        sentence = job.result()
    except ReliefnetError as error:
        st.caption(escape(tr("There is no pooled plan for the same money. {why}", why=error)))
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(escape(sentence), width="content")
        st.button(
            "Switch to pooled", on_click=session.update_settings, kwargs=settings.model_dump()
        )
