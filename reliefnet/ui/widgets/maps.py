"""A map on a page, with its legend."""

import streamlit as st

from reliefnet.messages import tr
from reliefnet.ui import session
from reliefnet.views.maps.deck import legend_html, scene_deck
from reliefnet.views.maps.scene import Scene

MAP_WIDTH, MAP_HEIGHT = 860, 420


def show_map(
    scene: Scene, height: int = MAP_HEIGHT, width: int = MAP_WIDTH, region: str | None = None
) -> None:
    """`width` is the least that the map is expected to get; the browser does not tell."""
    if scene.case is not None and not scene.case.network.has_map:
        st.info(
            "There is no map, since the case has no coordinates. Add lat and lon on the Data page."
        )
        return
    if session.on_phone():
        width, height = 350, 330
    view = scene.viewport(width, height, region)
    st.pydeck_chart(scene_deck(scene, view, st.session_state.get("tiles", False)), height=height)
    st.html(legend_html(scene.legend))
    if missing := len(scene.marks) - len(scene.located()):
        st.caption(
            tr(
                "Not drawn, for lack of coordinates: {missing} of {n} places.",
                missing=missing,
                n=len(scene.marks),
            )
        )


def focus_control() -> str | None:
    """The region to zoom to, if any."""
    network = session.current_case().network
    if not network.has_map or len(network.regions) < 2:
        return None
    return st.selectbox(
        "Focus the map on",
        network.regions,
        index=None,
        key="focus",
        persist_state="session",
        placeholder="Zoom to a region",
        label_visibility="collapsed",
        width=190,
    )


def tiles_control() -> None:
    if session.current_case().network.has_map:
        st.toggle(
            "Online street map",
            key="tiles",
            persist_state="session",
            help="Fetches background tiles from CARTO. Without it the map needs no internet.",
        )
