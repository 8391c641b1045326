"""The sidebar's actions on saved data sets: open, rename, copy, delete, or create a new one."""

from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import count
from typing import Any

import streamlit as st

from reliefnet.cache.plans import plan_for
from reliefnet.errors import InputError, ReliefnetError
from reliefnet.files.load import SHIPPED
from reliefnet.i18n.wording import local, mark_term
from reliefnet.jobs.threads import Task
from reliefnet.messages import Saving, Starter, tr
from reliefnet.project.project import Project
from reliefnet.store.autosaver import Autosaver
from reliefnet.store.database import StoreError
from reliefnet.store.merge import LONGEST_TITLE, retitled
from reliefnet.store.serialization import UnreadableError
from reliefnet.ui import session
from reliefnet.ui.navigation import go_to
from reliefnet.ui.session import as_opened
from reliefnet.ui.tasks import DIALOG
from reliefnet.ui.widgets.text import escape

# The parts of the progress bar: the areas end here, and the storms there.
_AREAS, _STORMS = 0.15, 0.7
_CALM = "country_without_storms"


def close_dialog() -> None:
    st.session_state.pop(DIALOG, None)


def open_shipped(name: str) -> None:
    open_work(*session.state().on_shipped(name))


def open_saved(work: str) -> None:
    state = session.state()
    try:
        if saver := Autosaver.open(state.repo, work):
            open_work(saver, as_opened(saver))
        else:
            state.notes.append(Saving.NOT_FOUND())
    except StoreError as error:
        state.notes.append(error.reason)
        state.unreadable = error.entry if isinstance(error, UnreadableError) else None


def open_work(saver: Autosaver, work: Project, keep_old: bool = True) -> None:
    state = session.state()
    state.take_up(saver, work, keep_old)
    state.count_as_used()


def copy_case(taken: set[str]) -> None:
    state = session.state()
    title = state.case.info.title
    numbered = (mark_term("{title} (copy {n})").format(title=title, n=n) for n in count(2))
    name = mark_term("{title} (copy)").format(title=title)
    while name in taken:
        name = next(numbered)
    state.begin(retitled(_with_plan_on_show(), name))


def rename_form() -> None:
    state = session.state()
    with st.form("rename_case", border=False):
        longest = max(LONGEST_TITLE, len(state.case.info.title))
        title = st.text_input(tr("Name of the case"), state.case.info.title, max_chars=longest)
        if not st.form_submit_button(tr("Rename"), type="primary"):
            return
    try:
        with state.lock:
            state.show(retitled(_with_plan_on_show(), title))
    except InputError as error:
        st.error(escape(error))
        return
    state.clear_finished_import()
    state.save()
    close_dialog()
    st.rerun()


def delete_form() -> None:
    state = session.state()
    title, shipped = local(state.case.info.title), state.saver.shipped
    if shipped:
        question = tr(Saving.RESET, title=title)
    elif state.kept_plans:
        question = tr(Saving.DELETE, title=title, n=len(state.kept_plans))
    else:
        question = tr(Saving.DELETE_PLAIN, title=title)
    st.markdown(escape(question))
    with st.container(horizontal=True):
        wanted = st.button(tr("Delete for good"), type="primary")
        cancelled = st.button(tr("Cancel"))
    if wanted:
        try:
            _delete(shipped or SHIPPED[0])
        except StoreError as error:
            st.error(escape(tr("Nothing was deleted. {reason}", reason=error)))
            return
    if wanted or cancelled:
        close_dialog()
        st.rerun()


def _delete(then: str) -> None:
    state = session.state()
    with state.lock:
        if entry := state.saver.entry:
            state.repo.delete(entry.id)
        state.saver = Autosaver(state.repo)
        open_work(*state.on_shipped(then), keep_old=False)
        state.latest = None
        state.hurried.clear()
    session.show_address()


def _with_plan_on_show() -> Project:
    """So that another title does not mean solving again."""
    return replace(session.state().project, plan=session.stored_plan())


def country_form() -> None:
    try:
        _country_fields()
    except ReliefnetError as error:
        st.error(escape(error))


def _country_fields() -> None:
    # Imported here, so that the first screen does not wait for it.
    from reliefnet.hazard.countries import countries
    from reliefnet.hazard.scenarios import NoDisasterError
    from reliefnet.hazard.tracks import shipped_tracks

    if not shipped_tracks.cache_info().currsize:  # load what is needed while the planner chooses
        Task(lambda: (shipped_tracks(), import_module("reliefnet.analysis.starter"))).start()
    st.markdown(escape(tr(Starter.OFFER)))
    name = st.selectbox(
        tr("Country"),
        countries(),
        index=None,
        format_func=lambda name: _both_names(countries()[name].code, name),
        placeholder=tr("Type its name"),
    )
    known = countries()[name].provinces() if name else []
    regions = st.multiselect(tr("Provinces"), known, placeholder=tr("All"), disabled=not name)
    kits = st.number_input(
        tr("Family kits to place"),
        min_value=1,
        max_value=10**9,
        value=None,
        step=1000,
        placeholder=tr("Enough for most disasters"),
        help=tr(Starter.KITS),
    )
    sources = {False: tr("Modelled cyclones"), True: tr("My disaster records")}
    own = st.radio(tr("Plan for"), sources, format_func=sources.__getitem__, horizontal=True)
    given: dict[str, Any] = {}
    if own:
        from reliefnet.hazard.starter import case_without_demand
        from reliefnet.ui.widgets.records import records_fields

        places = (
            partial(case_without_demand, countries()[name], tuple(sorted(regions)), False)
            if name
            else None
        )
        given = dict(
            zip(
                ("records", "chosen"), records_fields(places, "country_records") or (), strict=False
            )
        )
    elif st.session_state.get(_CALM) == (name, regions):
        st.info(escape(tr(Starter.ASK_SHARE)))
        label = tr("Share of the population to plan for (%)")
        given["share"] = st.number_input(label, 0.001, 100.0, 1.0, step=0.5, format="%g") / 100
    st.caption(escape(tr(Starter.OUTLINES)))
    if (
        st.button(tr("Make a plan"), type="primary", disabled=not name or (own and not given))
        and name
    ):
        try:
            _build(name, regions, kits, given)
        except NoDisasterError:
            st.session_state[_CALM] = name, regions
            st.rerun(scope="fragment")
        go_to("Plan")


def _both_names(code: str, name: str) -> str:
    """So that typing either finds it."""
    from reliefnet.hazard.countries import country_name

    return " ".join(dict.fromkeys([country_name(code, name), name]))


def _build(name: str, regions: list[str], kits: int | None, given: dict[str, Any]) -> None:
    from reliefnet.analysis.starter import with_first_plan
    from reliefnet.hazard.starter import build_starter

    bar = st.progress(0.03, tr("Grouping towns into areas…"))

    def advance(done: float) -> None:
        bar.progress(_AREAS + (_STORMS - _AREAS) * done, tr("Replaying past storms…"))

    case = build_starter(name, regions, progress=advance, **given).case
    bar.progress(_STORMS, tr("Designing the plan…"))
    case = with_first_plan(case, kits)
    plan_for(case, case.settings())
    bar.progress(1.0, tr("Drawing the map…"))
    close_dialog()
    session.change_to(case, case.settings())
