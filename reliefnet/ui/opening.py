"""Build a tab's session from its URL and its visitor's saved work."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from reliefnet.errors import InputError
from reliefnet.files.load import SHIPPED
from reliefnet.messages import Link, Message, Saving
from reliefnet.project.project import Project
from reliefnet.settings import Settings
from reliefnet.store.file import DatabaseFile, StoreError
from reliefnet.store.imports import ImportKeeper
from reliefnet.store.keeper import Autosaver
from reliefnet.store.packing import UnreadableError
from reliefnet.store.shelf import WorkRepository
from reliefnet.store.visitors import owner_of
from reliefnet.ui import link
from reliefnet.ui.session import Session, address, as_opened

Query = dict[str, list[str]]


def start_session() -> Session:
    """This tab's session: a new one at first, or if another user has signed in meanwhile."""
    state = st.session_state
    if "session" in state and st.context.headers and state["session"].shelf.owner != visitor():
        state.clear()
    if "session" not in state:
        shelf = WorkRepository(DatabaseFile.configured(), visitor())
        state["session"] = session_at(address(), shelf)
    return state["session"]


def visitor() -> str:
    """Whose saved work this browser may list."""
    given = st.context.headers
    headers = {name.lower(): given.get_all(name) for name in given}
    server = (st.get_option(f"server.{name}") for name in ("address", "allowedHosts", "port"))
    return owner_of(headers, *server)


def session_at(query: Query, shelf: WorkRepository) -> Session:
    """An address that names nothing opens the latest work, or else the paper's case."""
    default = link.shipped_case(SHIPPED[0])
    start = Project(default, default.settings())
    session = Session(default, start.settings, keeper=Autosaver(shelf, seen=start))
    session.importing = ImportKeeper(shelf)
    latest = None
    with suppress(StoreError):  # the sidebar says why
        entries = shelf.entries()
        latest = next((entry.id for entry in entries if entry.kind == "case"), None)
        session.returning = latest is not None
        if link.IMPORT in query and (found := ImportKeeper.open(shelf, query[link.IMPORT][-1])):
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
        if bare and (entries := shelf.entries()) and entries[0].kind == "import":
            session.notes.append(Saving.UNFINISHED(files=entries[0].title))
    return session


def _follow(session: Session, query: Query) -> None:
    key, settings = link.key_from_query(query), link.settings_from_query(query)
    keeper = Autosaver.open(session.shelf, query[link.WORK][-1]) if link.WORK in query else None
    lost = link.WORK in query and keeper is None
    if keeper:
        stated = "case" in query or bool(settings.model_fields_set)
        _open(session, keeper, as_opened(keeper), settings if stated else None)
    elif key in SHIPPED:
        _open(session, *session.on_shipped(key), settings)
    else:
        # A fingerprint can be worked out from the data, so it never opens anything that is saved.
        session.settings, session.awaited = settings, key
        _refuse(session, query, Link.OWN_DATA())
    if lost:
        session.notes.append(Saving.NOT_FOUND())


def _open(session: Session, keeper: Autosaver, work: Project, settings: Settings | None) -> None:
    """A link's settings apply, but following it saves nothing over those that the work has."""
    if settings is not None and (settings := work.case.settings(settings)) != work.settings:
        keeper.other_settings = work.settings if keeper.entry else None
        keeper.seen = work = replace(work, settings=settings)
    session.take_up(keeper, work, keep_old=False)


def _refuse(session: Session, query: Query, problem: Message) -> None:
    session.link_problem, session.link_query = problem, query
