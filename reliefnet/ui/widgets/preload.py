"""Loading the charts' script while the planner reads the map, before a chart is wanted."""

import json

import streamlit as st

from reliefnet.ui.streamlit_internals import chart_scripts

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
        script = _SCRIPT % (json.dumps(chart_scripts()), _IDLE_MILLISECONDS)
        st.html(script, unsafe_allow_javascript=True)
        st.session_state["charts_preloaded"] = True
