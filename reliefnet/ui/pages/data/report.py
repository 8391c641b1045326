"""Display a case's summary, problems, notes and preview map on the Data page."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from reliefnet.case.case import Case
from reliefnet.case.schema.columns import REQUIRED
from reliefnet.case.validation.findings import Findings
from reliefnet.files.assembly.draft import Draft
from reliefnet.i18n.wording import listing, term
from reliefnet.messages import Count, Stocktaking, tr
from reliefnet.ui.widgets.maps import show_map
from reliefnet.ui.widgets.text import escape
from reliefnet.views.maps.scenes.points import points_scene

_LONG_LIST = 5
_STICKY = """<style>@media (min-width: 641px) {
  [data-testid="stColumn"]:has(.st-key-data_outcome) {
    position: sticky; top: 2.5rem; align-self: start;
  }
}</style>"""


def split_columns() -> tuple[Any, Any]:
    """Two columns, of which the right one stays in view while the left one is scrolled."""
    st.html(_STICKY)
    left, right = st.columns([3, 2], gap="medium")
    return left, right.container(key="data_outcome")


def summary(case: Case) -> str:
    """As in "8 sites, 14 areas and 40 scenarios"."""
    parts = [Count.SITES(n=len(case.facilities)), Count.AREAS(n=len(case.areas))]
    if case.distances is not None:
        parts.append(Count.ROUTES(n=len(case.distances)))
    if case.scenarios is not None:
        parts.append(Count.SCENARIOS(n=case.scenarios["scenario"].nunique()))
    if held := case.network.inventory:
        parts.append(Stocktaking.COUNT(n=len(held.items)))
    return listing(parts)


def show_list(items: Iterable[object]) -> None:
    lines = [f"- {escape(str(item))}" for item in items]
    with st.container(height=320 if len(lines) > _LONG_LIST else "content", border=False):
        st.markdown("\n".join(lines))


def show_points(draft: Draft) -> None:
    """The places on a map, even while the tables have problems."""
    places = replace(draft, parts={n: p for n, p in draft.parts.items() if n in REQUIRED})
    tables = places.tables(Findings())
    areas, sites = (tables.get(name, pd.DataFrame()) for name in REQUIRED)
    if scene := points_scene(areas, sites):
        show_map(scene, height=280, width=450)
    else:
        st.caption(tr("The map appears when there are coordinates."))


def show_notes(case: Case) -> None:
    """Everything that was decided or assumed on the way to a case."""
    for title, notes, expanded in (
        (tr("How the files were read"), case.reading_messages[len(case.doubts) :], True),
        (tr("What stands in for missing data"), case.network.defaults, True),
        (tr("Sources"), [*map(term, case.info.credits)], False),
    ):
        if notes:
            with st.expander(title, expanded=expanded):
                show_list(notes)
