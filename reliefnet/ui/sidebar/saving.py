"""The save status in the sidebar, and notices of failed saves, merges and damaged work."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from reliefnet.messages import Message, Saving, Storage, tr
from reliefnet.project.project import PROJECT_FILE, save_project
from reliefnet.store.autosaver import Backoff
from reliefnet.store.database import StoreError
from reliefnet.store.location import folder_warnings
from reliefnet.store.owners import BY_LINK, THIS_COMPUTER
from reliefnet.store.repository import WorkEntry, WorkRepository
from reliefnet.store.serialization import project_file
from reliefnet.ui import session
from reliefnet.ui.widgets.downloads import download
from reliefnet.ui.widgets.text import escape

# Session keys: why saved work could not be listed, and the notes that this tab has already shown.
_LIST_ERROR, _SHOWN_NOTES = "saving_list_error", "saving_shown_notes"
_WARNED = "saving_link_warned"
# For how long each new tab is told of a damaged file, so that a weekend does not hide it.
_DAMAGE_NOTICE_SECONDS = 7 * 24 * 3600


def listed() -> list[WorkEntry]:
    """List the visitor's saved work, and save this tab's again if it has gone missing."""
    state, entries, problem = session.state(), [], None
    try:
        entries = state.repo.entries()
    except StoreError as error:
        problem = error.reason
    else:
        if (own := state.saver.entry) and own.id not in {entry.id for entry in entries}:
            state.saver.seen = None
            state.save()
        if (own := state.importing.entry) and own.id not in {entry.id for entry in entries}:
            state.importing.start_again()
    st.session_state[_LIST_ERROR] = problem
    if file := state.repo.file:
        damaged = file.damaged_files(since=time.time() - _DAMAGE_NOTICE_SECONDS)
        notes = [Storage.SET_ASIDE(name=path.name) for path in damaged]
        notes += folder_warnings(file.folder) if state.repo.owner == THIS_COMPUTER else []
        shown = st.session_state.setdefault(_SHOWN_NOTES, set())
        state.notes += [note for note in notes if note not in shown]
        shown.update(notes)
    return entries


@dataclass
class Status:
    """A line under the case's name and a warning above the page. A run may fill them twice."""

    line: Any
    warning: Any

    def show(self) -> None:
        state, problem = session.state(), _problem()
        owners = {entry.owner for entry in (state.saver.entry, state.importing.entry) if entry}
        if problem and problem != state.link_problem:
            self.warning.warning(escape(tr(Saving.NOT_SAVING, reason=problem)))
        else:
            self.warning.empty()
        if state.repo.file is None:
            self.line.caption(tr("Saving is off"), help=tr(Storage.OFF))
            return
        if problem or state.unsaved:
            lines = [f":red[:material/warning: {tr('Not saved')}]"]
        elif state.saver.holds(state.project) or (state.importing.entry and not state.saver.entry):
            lines = [f":material/check: {tr('Saved')}"]
        else:
            lines = [tr("Changes are saved as you go")]
        by_link = BY_LINK in owners
        lines += [tr(Saving.BY_LINK)] if by_link else []
        # A phone hides the sidebar.
        if by_link and session.on_phone() and not st.session_state.get(_WARNED):
            st.session_state[_WARNED] = True
            st.toast(tr(Saving.BY_LINK), duration="long")
        self.line.caption("  \n".join(lines), help=_location_help(state.repo, by_link))


def notices() -> None:
    """Show all notices in one element, so that a change in them does not rebuild the page."""
    state, slot = session.state(), st.empty()
    other = state.saver.other_settings
    offered = other is not None and other != state.settings
    problem = _problem()
    if not (state.notes or state.unreadable or offered or problem):
        return
    notes = state.notes or ([Saving.SAVED_SETTINGS()] if offered else [])
    with slot.container(horizontal=True, vertical_alignment="center"):
        if notes:
            st.info("\n\n".join(map(escape, notes)))
        if problem == Storage.DELETED():
            st.button(tr("Save it again"), on_click=state.saver.start_again)
        elif problem:
            st.button(tr("Try again"), on_click=_try_again)
        if problem and not state.link_problem:
            export_button("export unsaved")
        for n, work in enumerate(state.parked.values() if problem else ()):
            label = escape(tr("Export “{title}”", title=work.case.info.title))
            download(PROJECT_FILE, partial(save_project, work), label, key=f"export parked {n}")
        if other is not None and offered:
            st.button(tr("Use those settings"), on_click=_use_settings, args=(other.model_dump(),))
        if state.unreadable:
            _unreadable_actions(state.repo, state.unreadable)
        if notes:
            st.button(tr("Dismiss"), on_click=_dismiss)


def export_button(key: str, **options: Any) -> None:
    project = replace(session.state().project, plan=session.stored_plan())
    download(
        PROJECT_FILE,
        partial(save_project, project),
        tr("Export"),
        key=key,
        icon=":material/download:",
        help=tr("A project file, with the data, the settings and the kept plans."),
        **options,
    )


def _problem() -> Message | None:
    state = session.state()
    parked = (saver.problem for saver in state.parked if saver.problem != Storage.DELETED())
    own = state.saver.problem, state.importing.problem, st.session_state.get(_LIST_ERROR)
    found = *own, *parked
    return next((problem for problem in found if problem not in (None, Storage.OFF())), None)


def _location_help(repo: WorkRepository, by_link: bool) -> str:
    if by_link or repo.owner == BY_LINK:
        return tr(Saving.BY_LINK_HELP)
    if repo.file and repo.owner == THIS_COMPUTER:
        return escape(tr(Saving.WHERE, folder=str(repo.file.folder)))
    return tr(Saving.ON_SERVER)


def _unreadable_actions(repo: WorkRepository, entry: WorkEntry) -> None:
    def readable_files() -> bytes:
        record = repo.read(entry.id)
        return project_file(record) if record else b""

    def delete() -> None:
        with suppress(StoreError):  # it then stays in the list
            repo.delete(entry.id)
        _dismiss()

    download(PROJECT_FILE, readable_files, tr("Download its files"), key="export unreadable")
    with st.popover(tr("Delete it")):
        st.markdown(escape(tr(Saving.DELETE_PLAIN, title=entry.title)))
        st.button(tr("Delete for good"), key="delete unreadable", on_click=delete)


def _try_again() -> None:
    state = session.state()
    state.importing.backoff = Backoff()
    for saver in (state.saver, *state.parked):
        saver.backoff = Backoff()


def _use_settings(settings: dict[str, Any]) -> None:
    _dismiss()
    session.update_settings(**settings)


def _dismiss() -> None:
    state = session.state()
    state.notes, state.unreadable, state.saver.other_settings = [], None, None
