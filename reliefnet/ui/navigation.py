"""The pages, and the links between them."""

import streamlit as st

from reliefnet.paths import HOME
from reliefnet.ui import session

# Streamlit's own spacing would push the map off a 720-pixel projector.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 0.9rem 2rem 3rem; }
[data-testid="stHeader"] { background: none; }
[data-testid="stHeader"], [data-testid="stHeader"] div { pointer-events: none; }
[data-testid="stHeader"] button { pointer-events: auto; }
[data-testid="stSidebarHeader"] { height: 2rem; margin-bottom: 0; }
[data-testid="stMetricValue"] { font-size: 1.6rem; }
.st-key-navigation { padding: 0 2rem 0 0.8rem; margin-left: -1.3rem; }
.st-key-here a { background: rgba(128, 140, 160, 0.2); }
.st-key-here p { font-weight: 700; }
body:has([data-testid="stExpandSidebarButton"]) .st-key-navigation { padding-left: 3.3rem; }
@media (max-width: 640px) {
  [data-testid="stMainBlockContainer"] { padding: 0.9rem 1rem 3rem; }
  [data-testid="stElementContainer"]:has([data-testid="stMetric"]) { min-width: 48%; }
}
</style>"""


def pages() -> dict[str, str]:
    """Each page's script, by its address: the name in the script's file name and in the URL."""
    others = sorted((HOME / "pages").glob("*.py"))
    return {"Plan": "app.py", **{p.stem.partition("_")[2]: f"pages/{p.name}" for p in others}}


def start_page(address: str) -> None:
    st.set_page_config(f"{address} · reliefnet", layout="wide")
    st.html(_STYLE)


def navigation(address: str) -> None:
    query = session.query()
    with st.container(horizontal=True, gap="xsmall", key="navigation"):
        for name, script in pages().items():
            with st.container(width="content", key="here" if name == address else None):
                st.page_link(script, label=name, query_params=query)


def go_to(address: str) -> None:
    st.switch_page(pages()[address], query_params=session.query())
