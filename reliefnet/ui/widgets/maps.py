"""Show an interactive pydeck map and its legend in a Streamlit page."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import streamlit as st

from reliefnet.i18n.wording import prose
from reliefnet.messages import Map, tr
from reliefnet.ui.widgets.map_box import box_of, fit, new_frame, publish
from reliefnet.views.maps.palette import DARK, LIGHT
from reliefnet.views.maps.panels import Panel, panels_of
from reliefnet.views.maps.scene import Scene
from reliefnet.views.maps.web.deck import Drawing
from reliefnet.views.maps.web.legend import legend_html

_CARD_WIDTH = 290
_CARD_STYLE = """<style>
.st-key-{slot}_box > div:has(> .st-key-{slot}_card) {{ position: absolute; z-index: 3; top: 8px;
  left: min({left}px, 100% - {width}px - 8px); width: {width}px; max-height: calc(100% - 16px); }}
.st-key-{slot}_card {{ padding: 0.6rem 0.8rem; overflow-y: auto; border-radius: 0.5rem;
  background: {paper}; box-shadow: 0 1px 8px #0006; }}
.st-key-{slot}_card > div {{ flex-shrink: 0; }}
.st-key-{slot}_box :is(.deck-tooltip, [data-testid=stElementToolbar]) {{ visibility: hidden; }}
@media (max-width: 640px) {{
  .st-key-{slot}_box > div:has(> .st-key-{slot}_card) {{ position: fixed; z-index: 99;
    inset: auto 0 0; width: auto; max-height: 36vh; }}
}}
</style>"""


@dataclass(frozen=True)
class Clicks:
    """What a click on a mark, a row of `Scene.drawn`, brings up.

    `scene` gives the scene to show instead, with the same marks. `card` writes the details, and is
    given a callback that closes them.
    """

    scene: Callable[[int], Scene]
    card: Callable[[int, Callable[[], None]], None]


def show_map(
    scene: Scene,
    height: int | None = None,
    width: int | None = None,
    region: str | None = None,
    clicks: Clicks | None = None,
) -> None:
    """Without a `height` the map fills the window. `width` is a guess, until the browser tells."""
    if scene.case is not None and not scene.case.network.has_map:
        st.info(tr(Map.NO_COORDINATES))
        return
    frame, slot = new_frame()
    with frame:
        _map(slot, scene, height, width, region, clicks)


@st.fragment
def _map(
    slot: str,
    scene: Scene,
    height: int | None,
    width: int | None,
    region: str | None,
    clicks: Clicks | None,
) -> None:
    """A fragment, so that neither a click nor a new size runs the page again."""
    box, tiles = box_of(slot, width, height), st.session_state.get("tiles", False)
    palette, panels = DARK if box.dark else LIGHT, panels_of(scene, box.width, box.height, region)
    if tiles and panels[1:]:  # A street map lies under one view only.
        panels = [Panel(scene.framed.viewport(box.width, box.height))]
    targets = mark = None
    if clicks:
        # The browser forgets a selection when its layer goes: with the case, or when it is closed.
        closed = st.session_state.get(f"{slot}_closed", 0)
        targets = f"targets-{hash((scene.case, tuple(panels), closed))}"
        selection = st.session_state.get(f"{slot}_deck", {}).get("selection", {})
        rows = selection.get("objects", {}).get(targets, [])
        if rows and rows[0].get("mark") in range(len(scene.drawn["kind"])):
            scene = clicks.scene(mark := rows[0]["mark"])
    drawing = Drawing(scene, panels, palette, publish, tiles, targets, box.resets)
    with st.container(key=f"{slot}_box"):
        st.pydeck_chart(
            drawing.deck(),
            height="stretch",
            key=f"{slot}_deck",
            on_select="rerun" if clicks else "ignore",
            alt=tr("Map of the sites and areas"),
        )
        fit(slot, box, drawing, height)
        if clicks and mark is not None:
            look = {"left": _card_left(drawing), "width": _CARD_WIDTH, "paper": palette.paper}
            st.html(_CARD_STYLE.format(slot=slot, **look))
            with st.container(key=f"{slot}_card", gap="xsmall"):
                clicks.card(mark, lambda: st.session_state.update({f"{slot}_closed": closed + 1}))
    hints = scene.omissions(None if region else panels[0].view)
    st.html(legend_html(scene.legend, palette, prose([*hints, tr("Click a place") * bool(clicks)])))


def _card_left(drawing: Drawing) -> int:
    """Where the details hide the least of what they are about."""
    marks, hidden = drawing.scene.drawn, []
    weight = ~marks["faded"] + 20.0 * marks["picked"] + 0.001
    lefts = [drawing.size[0] - _CARD_WIDTH - 8, 42, *(p.left + 8 for p in drawing.panels[1:])]
    for left in lefts:
        covered = 0.0
        for panel in drawing.panels:
            at = panel.view.pixels(marks["lat"], marks["lon"])
            under = np.abs(at[:, 0] + panel.left - left - _CARD_WIDTH / 2) < _CARD_WIDTH / 2 + 20
            covered += weight @ (under & panel.view.holds(at))
        hidden.append(covered)
    return lefts[int(np.argmin(hidden))]
