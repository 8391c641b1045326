"""Buttons that download a file without running the page again."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from reliefnet.i18n.languages import bind_locale
from reliefnet.settings import Settings
from reliefnet.ui.widgets.text import escape
from reliefnet.views.tables.csv_files import csv_bytes
from reliefnet.views.tables.plan import made_with

_MIME_TYPES = {
    "csv": "text/csv",
    "geojson": "application/geo+json",
    "html": "text/html",
    "png": "image/png",
    "svg": "image/svg+xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


def download(file: str, make: Callable[[], bytes], label: str = "", **options: Any) -> None:
    """`make` runs only on a click. The label is the file's name unless one is given."""
    mime = _MIME_TYPES[file.rpartition(".")[2]]
    st.download_button(
        label or escape(file), bind_locale(make), file, mime, on_click="ignore", **options
    )


def download_table(file: str, table: pd.DataFrame, settings: Settings, **options: Any) -> None:
    download(file, lambda: csv_bytes(table, made_with(settings)), **options)
