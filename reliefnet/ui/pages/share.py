"""The Share page: files for people who will never open the tool, and the project file."""

from functools import partial

import streamlit as st

from reliefnet.analysis.saved_plans import name_of
from reliefnet.design.plan import Plan
from reliefnet.messages import Command
from reliefnet.ui import session
from reliefnet.ui.sections.project import open_project_control, save_project_control
from reliefnet.ui.shell import explained
from reliefnet.ui.widgets.downloads import download
from reliefnet.ui.widgets.figures import caveats, headline
from reliefnet.ui.widgets.text import escape
from reliefnet.views.exports.formats import Export, Format, formats
from reliefnet.views.tables.csv_files import zipped

_COLUMNS = 3


def share_page() -> None:
    if note := st.session_state.pop("project_note", None):
        st.success(escape(note))
    # While a link waits for its data, the case in the session is a stand-in that must not be shown.
    if session.state().link_problem:
        open_project_control()
        return
    current = None
    with explained():
        current = session.current_plan()
    _exports(current)
    st.subheader("Project file", anchor=False)
    left, right = st.columns(2, gap="medium")
    with left:
        save_project_control(current)
    with right:
        open_project_control()


def _exports(current: Plan | None) -> None:
    plans = dict(session.state().saved_plans)
    name = name_of(plans, session.current_case(), session.current_settings())
    if current is not None and name is None:
        plans = {"": current, **plans}
    if not plans:
        return
    answer = st.container()
    with st.container(horizontal=True):
        name = st.selectbox(
            "Plan to hand over",
            list(plans),
            list(plans).index(name) if name else 0,
            format_func=lambda name: name or "The current plan",
            help="The plan that the settings now give, or one that you kept.",
            width=320,
        )
        plan, region = plans[name], None
        network = plan.case.network
        if network.has_map and len(network.regions) > 1:
            region = st.selectbox(
                "Maps show",
                network.regions,
                index=None,
                placeholder="Everywhere",
                help="Everywhere, with the most crowded region enlarged beside it, or one region.",
                width=240,
            )
    with answer:
        headline(str(plan.answer()))
    export, forms = Export(plan, name, region), list(formats().values())
    for first in range(0, len(forms), _COLUMNS):
        for column, form in zip(st.columns(_COLUMNS), forms[first:], strict=False):
            with column:
                _download(form, export)
    caveats(plan.known_warnings)
    if network.has_map:
        _font_note(export)


def _download(form: Format, export: Export) -> None:
    impossible = form.needs_map and not export.plan.case.network.has_map
    options = {"disabled": impossible, "icon": ":material/download:", "width": "stretch"}
    download(form.file, partial(_content, form, export), form.label, **options)
    st.caption(str(Command.NO_MAP()) if impossible else form.purpose)


def _content(form: Format, export: Export) -> bytes:
    made = form.make(export)
    return zipped(made) if isinstance(made, dict) else made


def _font_note(export: Export) -> None:
    network, info = export.plan.case.network, export.plan.case.info
    names = [export.title, *network.sites.names, *network.areas.names, *network.regions]
    # Looking for fonts loads Matplotlib, which plain names can do without.
    if not all(name.isascii() for name in [*names, info.unit, info.money_unit]):
        from reliefnet.views.exports.fonts import plan_fonts

        caveats(filter(None, [plan_fonts(export.plan, export.title).note]))
