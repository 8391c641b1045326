"""Starting the dashboard's server, and its first page, with as little waiting as can be."""

import runpy
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

import streamlit as st

from reliefnet.paths import HOME
from reliefnet.startup import gc_frozen, preload_engine
from reliefnet.ui import language
from reliefnet.ui.streamlit_internals import wait_for_runtime

_FIRST_MAP_SECONDS = 12
_BLANK_CHART = {"data": [{}], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}
_chart_comes_first = threading.Event()


def serve(port: int | None, code: str | None = None) -> None:
    """Run until interrupted. Streamlit reads its other settings from .streamlit/ beside app.py."""
    language.usual = code
    threading.Thread(target=_warm_up, daemon=True).start()
    options = ["--server.address=127.0.0.1", *([f"--server.port={port}"] if port else [])]
    sys.argv = ["streamlit", "run", str(HOME / "app.py"), *options]
    runpy.run_module("streamlit", run_name="__main__")


@contextmanager
def loading_charts() -> Iterator[None]:
    """Around a page's imports. A blank chart has a new browser load Plotly meanwhile."""
    _chart_comes_first.set()
    slot = st.empty()
    if "session" not in st.session_state:
        import_module("pandas")  # or Plotly may find it half imported by the warm-up
        slot.plotly_chart(_BLANK_CHART, config={"staticPlot": True})
    yield
    slot.empty()


def _warm_up() -> None:
    """Import the engine and fill its caches while the browser is still loading the page."""
    if not wait_for_runtime():  # the map's component registers with it on import
        return
    with gc_frozen():
        preload_engine()
        import_module("reliefnet.ui.shell")
        if not _chart_comes_first.is_set():
            import_module("reliefnet.ui.pages.plan").prepare_first_plan()
    # The first pooled plan needs this. It waits so as not to hold up the first map.
    time.sleep(_FIRST_MAP_SECONDS)
    import_module("scipy.optimize")
