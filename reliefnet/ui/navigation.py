"""The navigation bar, and links between pages that keep the settings."""

from pathlib import Path

import streamlit as st

from reliefnet.messages import tr
from reliefnet.ui import session
from reliefnet.ui.language import language_switch
from reliefnet.ui.link import pages

_STYLE = f"<style>{Path(__file__).with_name('style.css').read_text('utf-8')}</style>"


def _titles() -> dict[str, str]:
    """The pages in the top row, by address."""
    return {
        "Plan": tr("Plan"),
        "Today": tr("Today's stock"),
        "Budget": tr("Budget"),
        "Risk": tr("Risk"),
        "Share": tr("Share"),
        "Data": tr("Data"),
    }


def _views(address: str) -> dict[str, str]:
    """The views of the page that an address belongs to. Each has an address of its own."""
    budget = {"Budget": tr("A larger or smaller budget"), "Sites": tr("How many warehouses?")}
    budget |= {"Radius": tr("A longer or shorter radius"), "Compare": tr("Other plans")}
    risk = {"Risk": tr("If things go wrong"), "Storms": tr("In past disasters")}
    risk |= {"Forecast": tr("A storm is coming")}
    data = {"Data": tr("This case"), "Study": tr("The paper's experiments")}
    return next((views for views in (budget, risk, data) if address in views), {})


def page_of(address: str) -> str:
    """The page that shows an address."""
    return "Share" if address == "Present" else next(iter(_views(address)), address)


def start_page(address: str) -> None:
    st.set_page_config(f"{_titles()[page_of(address)]} · reliefnet", layout="wide")
    st.html(_STYLE)


def navigation(address: str) -> None:
    if address == "Present":  # nothing but the plan, for a room
        return
    titles, here = _titles(), page_of(address)
    if session.current_case().network.stock_today is None and here != "Today":
        del titles["Today"]
    _row("navigation", titles, here)
    if views := _views(address):
        _row("views", views, address)


def link_to(address: str, label: str, icon: str | None = None, **more: str) -> None:
    """A link that keeps the case and the settings, and adds `more` to its query."""
    query = session.query() | {name: [value] for name, value in more.items()}
    st.page_link(pages()[address], label=label, icon=icon, query_params=query)


def go_to(address: str) -> None:
    st.switch_page(pages()[address], query_params=session.query())


def _row(key: str, labels: dict[str, str], current: str) -> None:
    # The style finds the current link by its bold label.
    with st.container(horizontal=True, gap="xsmall", key=key):
        for address, label in labels.items():
            link_to(address, f"**{label}**" if address == current else label)
        if key == "navigation":
            with st.container(horizontal=True, horizontal_alignment="right", key="languages"):
                language_switch()
