"""Opening, renaming, copying and deleting cases."""

from dataclasses import replace
from itertools import count

import streamlit as st

from reliefnet.errors import InputError
from reliefnet.files.load import SHIPPED
from reliefnet.i18n.wording import local, mark_term
from reliefnet.messages import Saving, tr
from reliefnet.project.project import Project
from reliefnet.store.changes import LONGEST_TITLE, retitled
from reliefnet.store.file import StoreError
from reliefnet.store.keeper import Autosaver
from reliefnet.store.packing import UnreadableError
from reliefnet.ui import session
from reliefnet.ui.session import as_opened
from reliefnet.ui.tasks import DIALOG
from reliefnet.ui.widgets.text import escape


def close_dialog() -> None:
    st.session_state.pop(DIALOG, None)


def open_shipped(name: str) -> None:
    open_work(*session.state().on_shipped(name))


def open_saved(work: str) -> None:
    state = session.state()
    try:
        if keeper := Autosaver.open(state.shelf, work):
            open_work(keeper, as_opened(keeper))
        else:
            state.notes.append(Saving.NOT_FOUND())
    except StoreError as error:
        state.notes.append(error.reason)
        state.unreadable = error.entry if isinstance(error, UnreadableError) else None


def open_work(keeper: Autosaver, work: Project, keep_old: bool = True) -> None:
    state = session.state()
    state.take_up(keeper, work, keep_old)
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
    title, shipped = local(state.case.info.title), state.keeper.shipped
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
        if entry := state.keeper.entry:
            state.shelf.delete(entry.id)
        state.keeper = Autosaver(state.shelf)
        open_work(*state.on_shipped(then), keep_old=False)
        state.latest = None
        state.hurried.clear()
    session.show_address()


def _with_plan_on_show() -> Project:
    """So that another title does not mean solving again."""
    return replace(session.state().project, plan=session.stored_plan())
