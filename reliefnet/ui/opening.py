"""Initialise a new browser tab's session from its URL and the visitor's saved work."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from reliefnet.errors import InputError
from reliefnet.files.load import SHIPPED
from reliefnet.messages import Link, Message, Saving
from reliefnet.project.project import Project
from reliefnet.settings import Settings
from reliefnet.store.autosaver import Autosaver
from reliefnet.store.database import DatabaseFile, StoreError
from reliefnet.store.imports import ImportSaver
from reliefnet.store.owners import owner_of
from reliefnet.store.repository import WorkRepository
from reliefnet.store.serialization import UnreadableError
from reliefnet.ui import link
from reliefnet.ui.session import Session, address, as_opened

Query = dict[str, list[str]]


def start_session() -> Session:
    """This tab's session: a new one at first, or if another user has signed in meanwhile."""
    state = st.session_state
    if "session" in state and st.context.headers and state["session"].repo.owner != visitor():
        state.clear()
    if "session" not in state:
        repo = WorkRepository(DatabaseFile.configured(), visitor())
        state["session"] = session_at(address(), repo)
    return state["session"]


def visitor() -> str:
    """Whose saved work this browser may list."""
    given = st.context.headers
    headers = {name.lower(): given.get_all(name) for name in given}
    server = (st.get_option(f"server.{name}") for name in ("address", "allowedHosts", "port"))
    return owner_of(headers, *server)


def session_at(query: Query, repo: WorkRepository) -> Session:
    """An address that names nothing opens the latest work, or else the paper's case."""
    default = link.shipped_case(SHIPPED[0])
    start = Project(default, default.settings())
    session = Session(default, start.settings, saver=Autosaver(repo, seen=start))
    session.importing = ImportSaver(repo)
    latest = None
    with suppress(StoreError):  # the sidebar says why
        entries = repo.entries()
        latest = next((entry.id for entry in entries if entry.kind == "case"), None)
        session.returning = latest is not None
        if link.IMPORT in query and (found := ImportSaver.open(repo, query[link.IMPORT][-1])):
            session.importing = found
    bare = not {"case", link.WORK, link.IMPORT, *Settings.model_fields} & set(query)
    try:
        _follow(session, {link.WORK: [latest]} if bare and latest else query)
    except (InputError, StoreError) as error:
        if bare:
            _follow(session, query)
            session.notes.append(error.reason)
        else:
            _refuse(session, query, error.reason)
        session.unreadable = error.entry if isinstance(error, UnreadableError) else None
    with suppress(StoreError):
        if bare and (entries := repo.entries()) and entries[0].kind == "import":
            session.notes.append(Saving.UNFINISHED(files=entries[0].title))
    return session


def _follow(session: Session, query: Query) -> None:
    key, settings = link.key_from_query(query), link.settings_from_query(query)
    saver = Autosaver.open(session.repo, query[link.WORK][-1]) if link.WORK in query else None
    lost = link.WORK in query and saver is None
    if saver:
        stated = "case" in query or bool(settings.model_fields_set)
        _open(session, saver, as_opened(saver), settings if stated else None)
    elif key in SHIPPED:
        _open(session, *session.on_shipped(key), settings)
    else:
        # A fingerprint can be worked out from the data, so it never opens anything that is saved.
        session.settings, session.awaited = settings, key
        _refuse(session, query, Link.OWN_DATA())
    if lost:
        session.notes.append(Saving.NOT_FOUND())


def _open(session: Session, saver: Autosaver, work: Project, settings: Settings | None) -> None:
    """A link's settings apply, but following it saves nothing over those that the work has."""
    if settings is not None and (settings := work.case.settings(settings)) != work.settings:
        saver.other_settings = work.settings if saver.entry else None
        saver.seen = work = replace(work, settings=settings)
    session.take_up(saver, work, keep_old=False)


def _refuse(session: Session, query: Query, problem: Message) -> None:
    session.link_problem, session.link_query = problem, query
