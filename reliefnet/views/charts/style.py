"""What every Plotly chart shares."""

import html
from typing import Any

import plotly.graph_objects as go

from reliefnet.messages import tr

CHART_CONFIG = {"displayModeBar": False}
SHARE_AXIS = {"tickformat": ".0%", "range": [-0.04, 1.04]}
LEGEND_ABOVE_TITLES = {"orientation": "h", "yref": "container", "y": 1, "yanchor": "top"}


def finished(figure: go.Figure, height: int, top: int, **layout: Any) -> go.Figure:
    """The chart with no margin but `top`, and with dragging switched off."""
    margin = {"l": 0, "r": 0, "t": top, "b": 0}
    return figure.update_layout(height=height, margin=margin, dragmode=False, **layout)


def budget_title(unit: str | None) -> str:
    """The title of an axis in money, or without a `unit` in θ."""
    return tr("Budget ({unit})", unit=chart_text(unit)) if unit else tr("Budget (θ × base)")


def chart_text(text: str) -> str:
    """Users' text, which Plotly would otherwise read as HTML."""
    return html.escape(text, quote=False)
