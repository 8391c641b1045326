"""Advice on the Plan page, each with a button: the gravest caveat, and what pooling would gain."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from reliefnet.analysis.budget.first_plan import SAFE_CHANCE, USUALLY, better_settings
from reliefnet.cache.plans import plan_for
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.errors import ReliefnetError
from reliefnet.messages import Message, Remark, tr, trn
from reliefnet.ui import session
from reliefnet.ui.tasks import deferred
from reliefnet.ui.widgets.text import escape
from reliefnet.views.text.caveats import narrow_spread
from reliefnet.views.text.plan import pooled_sentence
from reliefnet.views.text.settings import conditions_phrase

_ROUGH_FORECAST = 0.3


def first_caveat(plan: Plan, caveats: Sequence[Message]) -> Sequence[Message]:
    """Show the gravest, and return the rest. The line is there even without any: see style.css."""
    first, cure = _first(plan, caveats)
    rest = [caveat for caveat in caveats if caveat != first]
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="caveat"):
        if first is None:
            st.caption(escape(tr("Tested on {conditions}.", conditions=conditions_phrase(plan))))
        else:
            more = trn("{n} more note below.", "{n} more notes below.", n=len(rest))
            st.warning(escape(first) + (f" *{more}*" if rest else ""))
        if cure:
            st.button(cure[0], type="primary", on_click=session.update_settings, kwargs=cure[1])
    return rest


def _first(
    plan: Plan, caveats: Sequence[Message]
) -> tuple[Message | None, tuple[str, dict[str, Any]] | None]:
    """The caveat, and a button's label and changes to the settings."""
    doubt = next(iter(plan.case.doubts), None)
    if plan.score.exhaustive and (better := better_settings(plan)):
        return doubt or Remark.UNSUITED(), (tr("Serve the most people"), better.model_dump())
    if plan.chance < USUALLY and not plan.by_share and plan.settings.target is None:
        label = tr("Find what {chance:.0%} costs", chance=SAFE_CHANCE)
        return next(iter(caveats), Remark.USUALLY_SHORT()), (label, {"target": SAFE_CHANCE})
    if caveats and caveats[0] == narrow_spread(plan):
        label = tr("Try a {cv:.0%} spread", cv=_ROUGH_FORECAST)
        return caveats[0], (label, {"cv": _ROUGH_FORECAST})
    return next(iter(caveats), None), None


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
    if pooled := deferred("pooled_hint", (plan.case.fingerprint, settings), gain, note):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(escape(pooled_sentence(plan, pooled)), width="content")
            changes = settings.model_dump()
            st.button(tr("Switch to pooled"), on_click=session.update_settings, kwargs=changes)
