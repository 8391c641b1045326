"""The Compare page: kept plans side by side, or every approach at equal money."""

import streamlit as st

from reliefnet.analysis.compare import Contender, at_equal_money, compare, same_case, site_changes
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.ui import session
from reliefnet.ui.sections.save_plan import keep_control
from reliefnet.ui.sections.saved_plans import kept_list
from reliefnet.ui.shell import explained
from reliefnet.ui.widgets.figures import caveats, headline, show_table
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.text import escape
from reliefnet.ui.widgets.text_table import text_table
from reliefnet.views.maps.change_scene import (
    CHANGES,
    can_be_overlaid,
    change_scene,
    change_sentence,
)
from reliefnet.views.text import comparison, equal_budget
from reliefnet.views.text.figures import FIGURES
from reliefnet.views.text.settings import conditions_phrase

_MOST_COMPARED = 4
_KEPT, _APPROACHES = "Kept plans side by side", "All approaches at equal money"
_MEANINGS = " ".join(f"**{label}:** {meaning}" for label, meaning in FIGURES.values())


def compare_page() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        view = st.segmented_control(
            "What to compare",
            [_KEPT, _APPROACHES],
            default=_KEPT,
            required=True,
            key="compared",
            persist_state="session",
            label_visibility="collapsed",
        )
        keeping = st.container(width="content")
    plan = None
    with explained():
        plan = session.current_plan()
        with keeping:
            keep_control(plan)
    if view == _KEPT:
        _kept_plans(plan)
    elif (money := plan.budget if plan else session.current_settings().budget) is not None:
        _approaches(money)


def _kept_plans(current: Plan | None) -> None:
    kept = session.state().kept
    if len(kept) < 2:
        headline(
            f"Keep {'one more plan' if kept else 'two plans'} to see them side by side: change the "
            "settings, and press “Keep this plan”."
        )
        if current:
            st.markdown(escape(f"The settings now give: {current.summary()}"))
    else:
        answer = st.container()
        names = st.multiselect(
            "Plans to compare",
            list(kept),
            list(kept)[-_MOST_COMPARED:],
            max_selections=_MOST_COMPARED,
            # A new key whenever the plans change, so that the latest are chosen again.
            key=f"chosen {list(kept)}",
            persist_state="session",
            help="Two to four. All are tested under the demand and the radius of the first.",
        )
        if len(names) < 2:
            answer.info("Choose at least two plans.")
        else:
            _side_by_side({name: kept[name] for name in names}, answer)
    if kept:
        kept_list()


def _side_by_side(plans: dict[str, Plan], answer: st.delta_generator.DeltaGenerator) -> None:
    entries = compare(plans)
    if same_case(plans):
        with answer:
            headline(comparison.verdict(entries))
        retested = any(entry.retested for entry in entries.values())
        (st.info if retested else st.caption)(escape(comparison.basis_sentence(entries)))
    else:
        answer.warning(
            "These plans were made on different data, so they cannot be tested on the same draws. "
            "Each figure holds for its own plan's data only, and cannot show which is better."
        )
    text_table(comparison.figures_table(entries))
    st.caption(f"{_MEANINGS} A range in brackets is the simulation's 95% interval.")
    caveats(f"“{name}”: {text}" for name, plan in plans.items() for text in plan.warnings)
    st.subheader("Settings that differ", anchor=False)
    if len(differences := comparison.differences_table(plans)):
        text_table(differences)
    else:
        st.markdown("None that shapes the plan.")
    _changes(plans)


def _changes(plans: dict[str, Plan]) -> None:
    first, *others = plans
    st.subheader("What opens, closes and changes stock", anchor=False)
    other = st.pills(
        escape(f"From “{first}” to"),
        others,
        default=others[-1],
        required=True,
        format_func=escape,
        help="The map shows what must change to turn the first plan into this one.",
    )
    before, after = plans[first], plans[other]
    if not can_be_overlaid(before, after):
        st.info("These two plans share no sites, or count stock in different units.")
        return
    st.markdown(escape(change_sentence(before, after)))
    show_map(change_scene(before, after))
    table, info = site_changes(before, after), after.case.info
    labels = {name: f"{name.title()} ({info.unit})" for name in ("before", "after", "difference")}
    with st.expander("Site by site"):
        show_table(table.assign(change=[CHANGES[c].text for c in table["change"]]), info, **labels)


def _approaches(money: float) -> None:
    case, settings = session.current_case(), session.current_settings()
    answer, table = st.empty(), st.empty()
    contenders: list[Contender] = []
    answer.progress(0.0, "Solving…")
    for contender in at_equal_money(case, settings, money):
        contenders.append(contender)
        done = len(contenders)
        answer.progress(done / len(APPROACHES), f"Solved {done} of {len(APPROACHES)} approaches")
        with table:
            text_table(equal_budget.contest_table(contenders))
    with answer:
        headline(equal_budget.contest_verdict(contenders))
    st.markdown("\n".join(f"- {escape(reason)}" for reason in equal_budget.reasons(contenders)))
    if settings.protected:
        st.info("Protection against a loss is left out here, since only Pooled can plan for it.")
    if plans := [contender.plan for contender in contenders if contender.plan]:
        st.caption(
            escape(f"All were tested on the same draws: {conditions_phrase(plans[0])}. ")
            + _MEANINGS
        )
        with st.expander("Notes on each plan"):
            for plan in plans:
                label = APPROACHES[plan.settings.approach].label
                caveats(f"{label}: {warning}" for warning in plan.general_warnings)
            caveats((), (default for plan in plans for default in plan.defaults))
        if stopped := [plan for plan in plans if plan.status == "time_limit"]:
            labels = ", ".join(APPROACHES[plan.settings.approach].label for plan in stopped)
            st.warning(f"Stopped at the time limit, and might do better with more: {labels}.")
