"""The sidebar's menu that shows the current data set, and switches to an example or a saved one."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from typing import Any

import streamlit as st

from reliefnet.files.load import SHIPPED
from reliefnet.i18n.wording import local, term
from reliefnet.messages import tr, trn
from reliefnet.store.database import StoreError
from reliefnet.store.imports import ImportSaver
from reliefnet.store.repository import WorkEntry
from reliefnet.ui import link, session
from reliefnet.ui.navigation import go_to
from reliefnet.ui.sidebar import case_actions as actions
from reliefnet.ui.sidebar.saving import export_button, listed
from reliefnet.ui.tasks import DIALOG
from reliefnet.ui.widgets.text import escape

# A new key closes the menu.
_MENU_VERSION, _TO_DATA = "case_menu_round", "case_menu_to_data"
# Older cases than these go in a list that can be searched.
_MOST_BUTTONS = 6
_STYLE = """<style>
.st-key-case_panel { margin-bottom: -0.7rem; }
.st-key-case_panel button p { font-weight: 600; }
.st-key-case_menu { width: min(26rem, 78vw); }
.st-key-case_list button { min-height: 1.9rem; text-align: left; }
.st-key-case_list [data-testid="stCaptionContainer"] { margin-top: 0.4rem; }
</style>"""


def case_panel() -> None:
    state = session.state()
    if st.session_state.pop(_TO_DATA, False):
        st.session_state.pop("data_tab", None)
        go_to("Data")
    entries = listed()
    st.html(_STYLE)
    with (
        st.container(key="case_panel"),
        st.popover(
            tr("Choose a case") if state.link_problem else escape(local(state.case.info.title)),
            icon=":material/folder_open:",
            width="stretch",
            key=f"case_menu {st.session_state.get(_MENU_VERSION, 0)}",
        ),
        st.container(key="case_menu", gap="xsmall"),
    ):
        if not state.link_problem:
            _manage(entries)
        with st.container(key="case_list", gap=None):
            _own_cases(entries)
            _examples(entries)
            _new_case(entries)
    _dialog()


def _close_menu_and(action: Callable[..., None], *arguments: Any) -> None:
    st.session_state[_MENU_VERSION] = st.session_state.get(_MENU_VERSION, 0) + 1
    action(*arguments)


def _ask(dialog: str) -> None:
    st.session_state[DIALOG] = dialog


def _item(label: str, key: str, icon: str, *action: Any, **options: Any) -> None:
    look: dict[str, Any] = {"type": "tertiary", "icon": f":material/{icon}:", **options}
    st.button(label, key=f"case {key}", on_click=_close_menu_and, args=action, **look)


def _manage(entries: list[WorkEntry]) -> None:
    state = session.state()
    with st.container(horizontal=True):
        if not state.saver.shipped:
            _item(tr("Rename"), "rename", "edit", _ask, "rename")
        titles = {entry.title for entry in entries}
        _item(tr("Copy"), "copy", "content_copy", actions.copy_case, titles)
        export_button("case export", type="tertiary")
        if not state.saver.shipped:
            _item(tr("Delete"), "delete", "delete", _ask, "delete")
        elif state.saver.entry or state.unsaved:
            _item(tr("Start afresh"), "delete", "restart_alt", _ask, "delete")


def _own_cases(entries: list[WorkEntry]) -> None:
    state = session.state()
    parked = {saver: work for saver, work in state.parked.items() if not saver.shipped}
    newer = {saver.entry.id for saver in parked if saver.entry}
    own = [
        e for e in entries if e.kind == "case" and e.shipped not in SHIPPED and e.id not in newer
    ]
    if own or parked:
        st.caption(tr("Your cases"))
    for n, (saver, work) in enumerate(parked.items()):
        label = _label(work.case.info.title, tr("not saved"))
        _item(label, f"parked {n}", "warning", actions.open_work, saver, work)
    in_use = state.saver.entry and not state.link_problem and state.saver.entry.id
    for entry in own[:_MOST_BUTTONS]:
        label = _label(entry.title, _plans(entry.plans), _when(entry))
        if entry.id == in_use:
            _item(label, entry.id, "check", actions.close_dialog)
        else:
            _item(label, entry.id, "description", actions.open_saved, entry.id)
    if older := {
        e.id: f"{term(e.title)} · {_when(e)}" for e in own[_MOST_BUTTONS:] if e.id != in_use
    }:
        key = f"case older {st.session_state.get(_MENU_VERSION, 0)}"
        st.selectbox(
            tr("Older cases"),
            older,
            index=None,
            format_func=older.__getitem__,
            placeholder=tr("Older cases"),
            label_visibility="collapsed",
            key=key,
            on_change=lambda: _close_menu_and(actions.open_saved, st.session_state[key]),
        )


def _examples(entries: list[WorkEntry]) -> None:
    state = session.state()
    st.caption(tr("Examples"))
    plans = {entry.shipped: entry.plans for entry in reversed(entries)}
    for name in SHIPPED:
        icon = "check" if name == state.saver.shipped and not state.link_problem else "menu_book"
        label = _label(link.shipped_title(name), _plans(plans.get(name, 0)))
        _item(label, name, icon, actions.open_shipped, name)


def _new_case(entries: list[WorkEntry]) -> None:
    st.caption(tr("New case"))
    _item(tr("Start from a country"), "country", "public", _ask, "country")
    _item(tr("Start from my files"), "files", "upload_file", _import, None)
    for entry in entries:
        if entry.kind == "import":
            label = tr("Finish importing {files}", files=escape(entry.title))
            _item(label, entry.id, "pending", _import, entry.id)


def _import(work: str | None) -> None:
    state = session.state()
    if work is None:
        state.clear_finished_import()
    elif work != (state.importing.entry and state.importing.entry.id):
        with suppress(StoreError):  # the sidebar says why
            state.importing = ImportSaver.open(state.repo, work) or state.importing
    st.session_state[_TO_DATA] = True


def _dialog() -> None:
    forms = {
        "country": (tr("Start from a country"), actions.country_form),
        "rename": (tr("Rename the case"), actions.rename_form),
        "delete": (tr("Delete your work?"), actions.delete_form),
    }
    if asked := st.session_state.get(DIALOG):
        title, form = forms[asked]
        st.dialog(title, on_dismiss=actions.close_dialog)(form)()


def _label(title: str, *details: str) -> str:
    title, small = term(local(title)), " · ".join(filter(None, details))
    return f"{escape(title)} :small[:gray[· {escape(small)}]]" if small else escape(title)


def _plans(n: int) -> str:
    return trn("{n:,} kept plan", "{n:,} kept plans", n=n) if n else ""


def _when(entry: WorkEntry) -> str:
    zone = timezone(timedelta(minutes=-(st.context.timezone_offset or 0)))
    return f"{datetime.fromtimestamp(entry.used, zone):%Y-%m-%d %H:%M}"
