"""The plan's map, with its controls and the details of the place that was clicked."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from reliefnet.cache import memory
from reliefnet.cache.plans import plan_for
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.errors import ReliefnetError
from reliefnet.i18n.wording import local
from reliefnet.messages import Infeasible, Map, tr
from reliefnet.ui import session
from reliefnet.ui.tasks import waited_for
from reliefnet.ui.widgets.map_box import USUAL_SIZE
from reliefnet.ui.widgets.maps import Clicks, show_map
from reliefnet.ui.widgets.text import escape
from reliefnet.views.maps.panels import panels_of
from reliefnet.views.maps.scenes import picking
from reliefnet.views.maps.scenes.plan import plan_scene
from reliefnet.views.maps.web.deck import Drawing

_REFUSAL = "refused_site"
_STYLE = """<style>
.links, .links p { font-size: 0.9rem; }
.links p { margin: 0.3rem 0 0.2rem; }
.links table { width: 100%; margin-bottom: 0.5rem; border-collapse: collapse; line-height: 1.35; }
.links th { font-weight: 600; border-bottom: 1px solid #8886; }
.links :is(th, td) { text-align: right; padding: 0 0 0 0.5rem; }
.links :is(th, td):first-child { text-align: left; padding: 0; overflow-wrap: anywhere; }
.st-key-close_place button { min-height: 0; }
</style>"""


def plan_map(plan: Plan) -> None:
    picture, region, backups = st.container(), None, False
    if plan.case.network.has_map:
        with st.container(horizontal=True, vertical_alignment="center"):
            if len(regions := plan.case.network.regions) > 1:
                region = st.selectbox(
                    tr("Focus the map on"),
                    regions,
                    index=None,
                    format_func=local,
                    key="focus",
                    persist_state="session",
                    placeholder=tr("Zoom to a region"),
                    label_visibility="collapsed",
                    width=190,
                )
            backups = APPROACHES[plan.settings.approach].pools and st.toggle(
                tr("Backup links"),
                help=tr("Also draw the sites that step in when the usual one runs out."),
            )
            hint = tr("Fetches background tiles from CARTO. Without it the map needs no internet.")
            st.toggle(tr("Online street map"), key="tiles", persist_state="session", help=hint)
            st.caption(tr(Map.BORDERS))
    scene = plan_scene(plan, backups)
    clicks = Clicks(
        lambda mark: picking.picked_scene(plan, picking.pick_of(scene, mark), backups),
        lambda mark, close: place_card(plan, picking.pick_of(scene, mark), close),
    )
    with picture:
        show_map(scene, region=region, clicks=clicks)


def prepare_map(plan: Plan) -> None:
    """Fill the caches that `plan_map` will use. It needs no browser."""
    scene = plan_scene(plan)
    Drawing(scene, panels_of(scene, *USUAL_SIZE)).deck()


def place_card(plan: Plan, pick: picking.Pick, close: Callable[[], None]) -> None:
    st.html(_STYLE)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{escape(picking.title_of(plan, pick))}**", width="stretch")
        st.button("✕", key="close_place", type="tertiary", on_click=close, help=tr("Close"))
    if pick.site is not None:
        st.markdown(escape(picking.site_state(plan, pick.site)))
        _site_buttons(plan, pick.site)
    st.html(picking.links_html(plan, pick))


def _site_buttons(plan: Plan, site: int) -> None:
    network, settings = plan.case.network, plan.settings
    name, status = network.sites.names[site], network.status[site]
    free = {
        field: [other for other in getattr(settings, field) if other != name]
        for field in ("open_sites", "closed_sites")
    }
    keep, drop = (free | {field: [*others, name]} for field, others in free.items())
    if name in (*settings.open_sites, *settings.closed_sites):
        choices = [("undo", tr("Undo"), free)]
    elif status == "open":
        choices = [("drop", tr("Rule out anyway"), drop)]
    elif status == "closed":
        choices = [("keep", tr("Open anyway"), keep)]
    else:
        opens = tr("Keep open") if plan.allocation.is_open[site] else tr("Open it")
        choices = [("keep", opens, keep), ("drop", tr("Rule out"), drop)]
    with st.container(horizontal=True, gap="xsmall"):
        pressed = [
            changes
            for key, label, changes in choices
            if st.button(label, key=f"{key}_site", width="stretch")
        ]
    if pressed:
        _apply_if_feasible(plan, site, pressed[0])
    about, reason, changes = st.session_state.get(_REFUSAL, (None, None, None))
    if about == (plan.case, settings, site):
        st.error(escape(tr(Map.REFUSED, reason=reason.parts()[0])))
        cures = dict(reason.values).get("cure")
        offered = isinstance(cures, tuple) and Infeasible.PLAN_THE_REST() in cures
        if offered and st.button(tr("Do it, and plan for the areas in reach"), key="site_anyway"):
            _apply_if_feasible(plan, site, changes | {"reachable_only": True})
            st.rerun()


def _apply_if_feasible(plan: Plan, site: int, changes: dict[str, Any]) -> None:
    """Apply the changes only if there is a plan with them: without one the map would be gone."""
    # A fragment runs without the start of the page, which sets this.
    memory.private.set(session.state().hurried)
    try:
        changed = partial(plan_for, plan.case, plan.settings.replace(**changes))
        waited_for(changed, tr("Designing the plan…"))
    except ReliefnetError as error:
        st.session_state[_REFUSAL] = (plan.case, plan.settings, site), error.reason, changes
        return
    st.session_state.pop(_REFUSAL, None)
    session.update_settings(**changes)
    st.rerun()
