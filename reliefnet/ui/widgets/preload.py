"""Loading the charts' script while the planner reads the map, before a chart is wanted."""

import json
from functools import cache
from pathlib import Path

import streamlit as st

# It holds the page up for about a second, so it waits until the planner has paused this long.
_IDLE_MILLISECONDS = 3_000
_SCRIPT = """<script>{
const whenIdle = () => {
  clearTimeout(whenIdle.timer);
  whenIdle.timer = setTimeout(() => {
    // A map that has only just come may still be compiling its shaders.
    const hadMap = whenIdle.hasMap, main = document.querySelector("script[type=module]");
    whenIdle.hasMap = !!document.querySelector(".stDeckGlJsonChart canvas");
    if (!hadMap) return whenIdle();
    for (const kind of ["pointerdown", "keydown"]) removeEventListener(kind, whenIdle, true);
    for (const name of %s) import(new URL(name, main.src)).catch(() => {});
  }, %d);
};
for (const kind of ["pointerdown", "keydown"]) addEventListener(kind, whenIdle, true);
whenIdle();
}</script>"""


def preload_charts() -> None:
    """Once for each browser."""
    if not st.session_state.get("charts_preloaded"):
        st.html(_SCRIPT % (_chart_scripts(), _IDLE_MILLISECONDS), unsafe_allow_javascript=True)
        st.session_state["charts_preloaded"] = True


@cache
def _chart_scripts() -> str:
    folder = Path(st.__file__).with_name("static") / "static" / "js"
    return json.dumps([path.name for path in folder.glob("PlotlyChart.*.js")])
