"""The Compare page: saved plans side by side, or every approach at equal money."""

import streamlit as st

from reliefnet.analysis.compare import Contender, at_equal_money, compare, same_case, site_changes
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.messages import tr
from reliefnet.ui import session
from reliefnet.ui.sections.save_plan import save_plan_control
from reliefnet.ui.sections.saved_plans import saved_plan_list
from reliefnet.ui.shell import explained
from reliefnet.ui.widgets.figures import caveats, headline, meanings
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.tables import show_table, text_table
from reliefnet.ui.widgets.text import escape
from reliefnet.views.maps.change_scene import can_be_overlaid, change_keys, change_scene
from reliefnet.views.tables.comparison import differences_table, equal_budget_table, figures_table
from reliefnet.views.text import comparison, equal_budget
from reliefnet.views.text.figures import DELIVERY, FIGURES, approach_name
from reliefnet.views.text.settings import same_draws_sentence

_MOST_COMPARED = 4
_VIEWS = {"saved": "Kept plans side by side", "approaches": "All approaches at equal money"}


def compare_page() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        view = st.segmented_control(
            "What to compare",
            list(_VIEWS),
            default="saved",
            format_func=_VIEWS.__getitem__,
            required=True,
            key="compared",
            persist_state="session",
            label_visibility="collapsed",
        )
        saving = st.container(width="content")
    plan = None
    with explained():
        plan = session.current_plan()
        with saving:
            save_plan_control(plan)
    if view == "saved":
        _saved_plans(plan)
    elif (money := plan.budget if plan else session.current_settings().budget) is not None:
        _approaches(money)


def _saved_plans(current: Plan | None) -> None:
    saved = session.state().saved_plans
    if len(saved) < 2:
        wanted = tr("one more plan") if saved else tr("two plans")
        headline(
            tr(
                """Keep {plans} to see them side by side: change the settings, and press “Keep this
            plan”.""",
                plans=wanted,
            )
        )
        if current:
            st.markdown(escape(tr("The settings now give: {answer}", answer=current.answer())))
    else:
        answer = st.container()
        names = st.multiselect(
            "Plans to compare",
            list(saved),
            list(saved)[-_MOST_COMPARED:],
            max_selections=_MOST_COMPARED,
            # A new key whenever the plans change, so that the latest are chosen again.
            key=f"chosen {list(saved)}",
            persist_state="session",
            help="Two to four. All are tested under the demand and the radius of the first.",
        )
        if len(names) < 2:
            answer.info("Choose at least two plans.")
        else:
            _side_by_side({name: saved[name] for name in names}, answer)
    if saved:
        saved_plan_list()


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
    text_table(figures_table(entries))
    st.caption(
        f"{meanings((*FIGURES, *DELIVERY))} A range in brackets is the simulation's 95% interval."
    )
    caveats(f"“{name}”: {text}" for name, plan in plans.items() for text in plan.warnings)
    st.subheader("Settings that differ", anchor=False)
    if len(differences := differences_table(plans)):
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
    st.markdown(escape(comparison.change_sentence(before, after)))
    show_map(change_scene(before, after))
    table, info = site_changes(before, after), after.case.info
    table["change"] = table["change"].map({kind: key.text for kind, key in change_keys().items()})
    labels = {"before": "Before", "after": "After", "difference": "Difference"}
    with st.expander("Site by site"):
        show_table(table, info, **{name: f"{text} ({info.unit})" for name, text in labels.items()})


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
            text_table(equal_budget_table(contenders))
    with answer:
        headline(equal_budget.verdict(contenders))
    st.markdown("\n".join(f"- {escape(reason)}" for reason in equal_budget.reasons(contenders)))
    if settings.protected:
        st.info(
            "Protection against a loss is left out here, since most approaches cannot plan for it."
        )
    if plans := [contender.plan for contender in contenders if contender.plan]:
        st.caption(f"{escape(same_draws_sentence(plans[0]))} {meanings((*FIGURES, *DELIVERY))}")
        with st.expander("Notes on each plan"):
            for plan in plans:
                caveats(f"{approach_name(plan)}: {warning}" for warning in plan.general_warnings)
            caveats((), (default for plan in plans for default in plan.defaults))
        if stopped := [plan for plan in plans if plan.status == "time_limit"]:
            st.warning(equal_budget.stopped_sentence(stopped))
