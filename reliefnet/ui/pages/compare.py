"""The Compare page: every approach at equal money, or kept plans side by side."""

import streamlit as st

from reliefnet.analysis.budget.compare import (
    Contender,
    at_equal_money,
    compare,
    same_case,
    site_changes,
)
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import aside, labelled, mark, prose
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
        "approaches": tr("All approaches at equal money"),
    }
    view = switch(tr("What to compare"), views, "compared") if len(plans) > 1 else "approaches"
    if view == "saved":
        _chosen_plans(plans)
    elif (money := plan.budget if plan else session.current_settings().budget) is not None:
        _approaches(money)
    if session.state().kept_plans:
        kept_plan_list()
    if plan:
        with st.container(horizontal=True, vertical_alignment="center"):
            keep_plan_control(plan)
            if len(plans) < 2:
                st.caption(tr("Keep a plan and change the settings, to see the two side by side."))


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
        with answer:
            headline(comparison.verdict(entries))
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
    answer, table = st.empty(), st.empty()

    def draw(some: list[Contender]) -> None:
        with table:
            text_table(tables.equal_budget_table(some, settings.approach))

    label = mark("Solved {done} of {n} approaches")
    coming = map(_with_figures, at_equal_money(case, settings, money))
    draw(contenders := fill_in(coming, len(APPROACHES), answer, draw, 0, label))
    verdicts = (
        say(contenders) for say in (equal_budget.advice, equal_budget.speed, equal_budget.verdict)
    )
    first, *evidence = filter(None, verdicts)
    with answer.container(gap="xsmall"):
        headline(first)
        st.markdown(escape(prose(evidence)))
    plans = [contender.plan for contender in contenders if contender.plan]
    if plans:
        brackets = [tr(EqualBudget.BRACKETS)] * plans[0].score.exhaustive
        st.caption(escape(prose([*brackets, same_draws_sentence(plans[0])])))
    st.markdown(f"**{tr('Why they differ')}**\n\n{bullets(equal_budget.reasons(contenders))}")
    if plans:
        stopped = [plan for plan in plans if plan.status == "time_limit"]
        notes = [tr(EqualBudget.UNPROTECTED)] * settings.protected
        notes += [tr(EqualBudget.UNCOVERED)] * bool(settings.cover)
        caveats([*notes, *([equal_budget.stopped_sentence(stopped)] if stopped else [])])
        with st.expander(tr("More figures, and notes on each plan")):
            text_table(tables.promises_table(contenders))
            st.caption(meanings((*DELIVERY, *FIGURES)))
            own = (labelled(approach_name(p), w) for p in plans for w in p.general_warnings)
            caveats(own, (default for plan in plans for default in plan.defaults))


def _with_figures(contender: Contender) -> Contender:
    """Work out the figures that take time here, where a rerun can cancel it."""
    if contender.plan:
        _ = contender.plan.cross_validated_chance, contender.plan.wait
    return contender
