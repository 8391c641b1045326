"""What pooling would gain for the same money, worked out once the plan is on the screen."""

import streamlit as st

from reliefnet.cache.plans import plan_for
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.errors import ReliefnetError
from reliefnet.messages import tr
from reliefnet.ui import session
from reliefnet.ui.widgets.background import in_background
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.plan import pooled_sentence


def pooled_hint(plan: Plan) -> None:
    """Says nothing unless there is a gain, and solves nothing where there cannot be one."""
    if APPROACHES[plan.settings.approach].pools or plan.score.chance_interval[1] >= 1:
        return
    settings = plan.settings.replace(approach="pooled", budget=plan.budget)

    def gain() -> Plan | None:
        try:
            pooled = plan_for(plan.case, settings)
        except ReliefnetError:
            return None
        if plan.score.exhaustive:  # in sample, pooling always looks better
            own, other = plan.cross_validated_chance, pooled.cross_validated_chance
            return pooled if own is not None and other is not None and other > own else None
        return pooled if pooled.score.chance_interval[0] > plan.score.chance_interval[1] else None

    note = tr("Checking whether a pooled plan would be safer for the same money…")
    job = in_background("pooled_hint", (plan.case.fingerprint, settings), gain, note)
    if job and (pooled := job.result()):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(escape(pooled_sentence(plan, pooled)), width="content")
            changes = settings.model_dump()
            st.button(tr("Switch to pooled"), on_click=session.update_settings, kwargs=changes)
