"""A map's container, whose size and theme a small script reports from the browser."""

from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st
from streamlit.components.v2 import component
from streamlit.errors import StreamlitAPIException

from reliefnet.messages import tr
from reliefnet.ui import link, session
from reliefnet.ui.streamlit_internals import media_path
from reliefnet.views.maps.web.deck import Drawing, inline

# What a window of 1280 × 720 leaves for a map, and what a phone does.
USUAL_SIZE, _PHONE_SIZE = (940, 465), (360, 520)
_SMALLEST, _LARGEST = 120, 8_000

_script = component(
    "map_box",
    html="<div><button>+</button><button>−</button><button>⌂</button></div>",
    css="""
    div { display: grid; gap: 1px; width: 26px; border-radius: 6px; overflow: hidden;
          box-shadow: 0 0 0 1px var(--st-border-color); }
    button { height: 26px; padding: 0; border: 0; font-size: 16px; cursor: pointer;
             color: var(--st-text-color); background: var(--st-background-color); }
    @media (max-width: 640px) { button:not(:last-child) { display: none; } }""",
    js=Path(__file__).with_suffix(".js").read_text("utf-8"),
)


@dataclass(frozen=True)
class Box:
    """`resets` changes when the planner asks for the whole map again."""

    width: int
    height: int
    dark: bool
    resets: int = 0


def new_frame(n: int = 0) -> tuple["st.delta_generator.DeltaGenerator", str]:
    """A container with the first key that no map on this page has, and that key."""
    try:
        return st.container(key=f"map{n}", gap="xsmall"), f"map{n}"
    except StreamlitAPIException:
        return new_frame(n + 1)


def box_of(slot: str, width: int | None, height: int | None) -> Box:
    """The box as the browser last reported it on this page, or else a guess."""
    key, known = _script_key(slot), st.session_state.setdefault("map_boxes", {})
    told = st.session_state.get(key, {})
    if report := told.get("box"):
        known[key] = report
    guess = _PHONE_SIZE if session.on_phone() else (width or USUAL_SIZE[0], USUAL_SIZE[1])
    dark = st.context.theme.type == "dark"
    report = known.get(key, {"width": guess[0], "height": height or guess[1], "dark": dark})
    across, down = (min(max(int(report[k]), _SMALLEST), _LARGEST) for k in ("width", "height"))
    return Box(across, down, bool(report["dark"]), told.get("resets") or 0)


def fit(slot: str, box: Box, drawing: Drawing, height: int | None) -> None:
    """Style the container `{slot}_box`, in which this is called, and start the script in it."""
    main, (across, down) = drawing.panels[0].view, drawing.size
    # The sea is the box's own colour, with a line in the gap before an inset.
    last, sea = drawing.panels[-1], drawing.palette.sea
    gap = (
        (main.height / down, last.top / down)
        if last.top
        else (main.width / across, last.left / across)
    )
    line = f"{sea} {gap[0]:.3%},{drawing.palette.faint} 0 {gap[1]:.3%},{sea} 0"
    own = f".st-key-{slot}_box"
    st.html(f"""<style>
    {own} {{ position: relative; flex: none; height: {height or box.height}px; gap: 0; }}
    {own} > div:has(.stDeckGlJsonChart) {{ position: absolute; inset: 0; height: 100%; }}
    {own} .stDeckGlJsonChart {{ border-radius: 0.5rem; box-shadow: 0 0 0 1px #8884;
        background: linear-gradient(to {"bottom" if last.top else "right"},{line}); }}
    {own} .deck-tooltip {{ translate: var(--tip); width: max-content; max-width: 45%; }}
    {own} [data-testid=stElementToolbar] {{ top: 0 !important; z-index: 2; }}
    {own}.fitting .stDeckGlJsonChart {{ opacity: 0; }}
    {own} .st-key-{_script_key(slot)} {{ position: absolute; z-index: 2; inset: 8px auto auto 8px;
        width: 26px; }}
    </style>""")
    case = drawing.scene.case
    _script(
        key=_script_key(slot),
        data={
            "slot": slot,
            "subject": case.fingerprint if case else "",
            "fixed": height is not None,
            "width": box.width,
            "height": box.height,
            "dark": box.dark,
            "centre": [main.width / across / 2, main.height / down / 2],
            "buttons": [tr("Zoom in"), tr("Zoom out"), tr("Show the whole map")],
        },
        on_box_change=lambda: None,
        on_resets_change=lambda: None,
    )


def publish(content: bytes, media_type: str) -> str:
    """An address on this server, so that a browser fetches these bytes once and not in every run.

    Streamlit names the file by a hash of its content, and drops it when no page shows it.
    """
    if not (st.context.url and (path := media_path(content, media_type))):
        return inline(content, media_type)
    # The browser's own address has any prefix that a proxy adds.
    home, _, page = (own := urlsplit(st.context.url).path.rstrip("/")).rpartition("/")
    return (home if page in link.pages() else own) + path


def _script_key(slot: str) -> str:
    """Each page has its own, or one page's report would pass for another's."""
    return f"{slot}_script_{abs(hash(urlsplit(st.context.url or '').path))}"
