"""What pooling would give for the same money, worked out once the plan is on the screen."""

import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field

import streamlit as st

from reliefnet.analysis.plans import plan_for
from reliefnet.design.plan import Plan
from reliefnet.errors import ReliefnetError
from reliefnet.messages import tr
from reliefnet.settings import Settings
from reliefnet.ui import session
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.plan import pooled_sentence

# One worker for all browsers, so that hints cannot crowd out the plans that people wait for.
_WORKER = ThreadPoolExecutor(1, "pooled-hint")
# A hint waits until nobody has asked for a new plan for a moment, but not for ever.
_QUIET_SECONDS, _LONGEST_WAIT_SECONDS = 2.5, 30.0
_last_asked = [0.0]


@dataclass
class _Hint:
    question: tuple[str, Settings]
    asked: float = field(default_factory=time.monotonic)
    answer: Future[Plan] | None = None

    @property
    def ready(self) -> bool:
        return self.answer is not None and self.answer.done()


def pooled_hint(plan: Plan) -> None:
    settings = plan.settings.replace(approach="pooled", budget=plan.budget)
    hint: _Hint | None = st.session_state.get("pooled_hint")
    if hint is None or hint.question != (plan.case.fingerprint, settings):
        if hint and hint.answer:
            hint.answer.cancel()
        hint = st.session_state["pooled_hint"] = _Hint((plan.case.fingerprint, settings))
        _last_asked[0] = hint.asked
    if not (hint.answer and hint.ready):
        _wait(plan, hint)
        return
    try:
        sentence = pooled_sentence(plan, hint.answer.result())
    except ReliefnetError as error:
        st.caption(escape(tr("There is no pooled plan for the same money. {why}", why=error)))
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(escape(sentence), width="content")
        st.button(
            "Switch to pooled", on_click=session.update_settings, kwargs=settings.model_dump()
        )


@st.fragment(run_every=1.5)
def _wait(plan: Plan, hint: _Hint) -> None:
    if hint.ready:
        st.rerun()
    due = min(_last_asked[0] + _QUIET_SECONDS, hint.asked + _LONGEST_WAIT_SECONDS)
    if hint.answer is None and time.monotonic() > due:
        hint.answer = _WORKER.submit(plan_for, plan.case, hint.question[1])
    st.caption("Working out what a pooled plan would give for the same money…")
