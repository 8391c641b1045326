"""Starting the dashboard's server."""

import gc
import threading
import time
from importlib import import_module

from streamlit import runtime
from streamlit.web.cli import main as streamlit

from reliefnet.paths import HOME
from reliefnet.ui import language

_FIRST_MAP_SECONDS = 12


def serve(port: int | None, code: str | None = None) -> None:
    """Run until interrupted. Streamlit reads its other settings from .streamlit/ beside app.py."""
    language.usual = code
    threading.Thread(target=_warm_up, daemon=True).start()
    options = ["--server.address=127.0.0.1", *([f"--server.port={port}"] if port else [])]
    streamlit(["run", str(HOME / "app.py"), *options], prog_name="streamlit")


def _warm_up() -> None:
    """Import the engine and fill its caches while the browser is still loading the page."""
    while not runtime.exists():
        time.sleep(0.05)
    # Imports make objects that live for good. Frozen, they no longer slow every collection.
    gc.disable()
    try:
        import_module("reliefnet.ui.pages.plan").prepare_first_plan()
    finally:
        gc.freeze()
        gc.enable()
    # The Budget page's imports, when they can no longer hold up the first map.
    time.sleep(_FIRST_MAP_SECONDS)
    for name in ("reliefnet.ui.pages.budget", "scipy.optimize"):
        import_module(name)
