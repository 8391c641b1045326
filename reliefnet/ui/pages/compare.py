"""The Compare page: the planning methods at one budget, or saved plans, side by side."""

import streamlit as st

from reliefnet.analysis.budget.compare import (
    Contender,
    at_equal_money,
    can_advise,
    compare,
    same_case,
    site_changes,
)
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import aside, labelled, prose
from reliefnet.messages import Compared, EqualBudget, tr
from reliefnet.ui import session
from reliefnet.ui.sections.kept_plans import (
    available_plans,
    keep_plan_control,
    kept_plan_list,
    options_for,
)
from reliefnet.ui.shell import explained
from reliefnet.ui.tasks import fill_in, waited_for
from reliefnet.ui.widgets.controls import choose, switch
from reliefnet.ui.widgets.figures import (
    bullets,
    caveats,
    headline,
    meanings,
    show_table,
    text_table,
)
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.text import escape
from reliefnet.views.maps.scenes.change import can_be_overlaid, change_keys, change_scene
from reliefnet.views.tables import comparison as tables
from reliefnet.views.text import comparison, equal_budget
from reliefnet.views.text.figures import DELIVERY, FIGURES, approach_name
from reliefnet.views.text.settings import same_draws_sentence

_MOST_COMPARED = 4


def compare_page() -> None:
    plan = None
    with explained():
        plan = session.current_plan()
    plans, _ = available_plans(plan)
    views = {
        "saved": tr("Kept plans side by side"),
        "approaches": tr("All approaches with this budget"),
    }
    view = switch(tr("What to compare"), views, "compared") if len(plans) > 1 else "approaches"
    shown = st.container()  # filled last, so that the controls below need not wait for it
    if session.state().kept_plans:
        kept_plan_list()
    if plan:
        with st.container(horizontal=True, vertical_alignment="center"):
            keep_plan_control(plan)
            if len(plans) < 2:
                st.caption(tr("Keep a plan and change the settings, to see the two side by side."))
    with shown:
        if view == "saved":
            _chosen_plans(plans)
        elif (money := plan.budget if plan else session.current_settings().budget) is not None:
            _approaches(money)


def _chosen_plans(plans: dict[str, Plan]) -> None:
    answer, options = st.container(), options_for(plans)
    # A new key whenever the plans change, so that the latest are chosen again.
    chosen = choose(
        st.multiselect,
        tr("Plans to compare"),
        options,
        f"chosen {list(options)}",
        default=list(options)[-_MOST_COMPARED:],
        max_selections=_MOST_COMPARED,
        placeholder=tr("Choose options"),
        help=tr("Two to four. All are tested under the demand and the radius of the first."),
    )
    if len(chosen) < 2:
        answer.info(tr("Choose at least two plans."))
    else:
        _side_by_side({options[key]: plans[options[key]] for key in chosen}, answer)


def _side_by_side(plans: dict[str, Plan], answer: "st.delta_generator.DeltaGenerator") -> None:
    waited_for(lambda: [plan.review for plan in plans.values()], tr("Testing the plans…"))
    entries = compare(plans)
    if same_case(plans):
        first, *rest = comparison.verdict(entries)
        with answer:
            headline(first)
            st.markdown(escape(prose(rest)))
        retested = any(entry.retested for entry in entries.values())
        (st.info if retested else st.caption)(escape(comparison.basis_sentence(entries)))
    else:
        answer.warning(tr(Compared.NOT_COMPARABLE))
    text_table(tables.figures_table(entries))
    interval = tr("A range in brackets is the simulation's 95% interval.")
    with st.expander(tr("What the figures mean")):
        st.markdown(prose([meanings((*DELIVERY, *FIGURES)), interval]))
    caveats(
        tr("“{name}”: {note}", name=name, note=text)
        for name, plan in plans.items()
        for text in plan.warnings
    )
    st.subheader(tr("Settings that differ"), anchor=False)
    if len(differences := tables.differences_table(plans)):
        text_table(differences)
    else:
        st.markdown(tr("None that shapes the plan."))
    _changes(plans)


def _changes(plans: dict[str, Plan]) -> None:
    first, *others = plans
    st.subheader(tr("What opens, closes and changes stock"), anchor=False)
    other = st.pills(
        escape(tr("From “{name}” to", name=first)),
        others,
        default=others[-1],
        required=True,
        format_func=escape,
        help=tr("The map shows what must change to turn the first plan into this one."),
    )
    before, after = plans[first], plans[other]
    if not can_be_overlaid(before, after):
        st.info(tr("These two plans share no sites, or count stock in different units."))
        return
    st.markdown(escape(comparison.change_sentence(before, after)))
    show_map(change_scene(before, after), height=480)
    table, info = site_changes(before, after), after.case.info
    table["change"] = table["change"].map({kind: key.text for kind, key in change_keys().items()})
    labels = {"before": tr("Before"), "after": tr("After"), "difference": tr("Difference")}
    with st.expander(tr("Site by site")):
        show_table(table, info, **{name: aside(text, info.unit) for name, text in labels.items()})


def _approaches(money: float) -> None:
    case, settings = session.current_case(), session.current_settings()
    with st.container(gap="xsmall"):
        answer, evidence = st.empty(), st.empty()
    table, progress = st.empty(), st.empty()

    def draw(some: list[Contender]) -> list[Contender]:
        latest = {contender.approach: contender for contender in some}
        some = [latest[name] for name in APPROACHES if name in latest]
        if can_advise(case, some):
            first, *rest = equal_budget.advice(some)
            with answer:
                headline(first)
            evidence.markdown(escape(prose(rest)))
        if any(contender.plan for contender in some):
            with table:
                text_table(tables.equal_budget_table(some, settings.approach))
        return some

    coming = at_equal_money(case, settings, money)
    most = len(APPROACHES) * (1 if case.scenarios is None else 2)
    contenders = draw(fill_in(coming, most, progress, draw, 0.3, EqualBudget.UNFINISHED))
    if obstacles := equal_budget.obstacles(contenders):
        st.caption(escape(prose(obstacles)))
    if not (plans := [contender.plan for contender in contenders if contender.plan]):
        return
    brackets = [tr(EqualBudget.BRACKETS)] * plans[0].score.exhaustive
    st.caption(escape(prose([*brackets, same_draws_sentence(plans[0])])))
    stopped = [plan for plan in plans if plan.status == "time_limit"]
    notes = [tr(EqualBudget.UNPROTECTED)] * settings.protected
    notes += [tr(EqualBudget.UNCOVERED)] * any(p.settings.cover != settings.cover for p in plans)
    caveats([*notes, *([equal_budget.stopped_sentence(stopped)] if stopped else [])])
    with st.expander(tr("Why they differ")):
        st.markdown(bullets(equal_budget.reasons(contenders)))
        text_table(tables.promises_table(contenders))
        st.caption(meanings((*DELIVERY, *FIGURES)))
        own = (labelled(approach_name(p), w) for p in plans for w in p.general_warnings)
        caveats(own, (default for plan in plans for default in plan.defaults))
