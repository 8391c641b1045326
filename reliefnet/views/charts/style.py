"""Layout, annotations and escaping shared by the Plotly charts."""

import html
from typing import Any

import plotly.graph_objects as go

from reliefnet.i18n.languages import in_english
from reliefnet.messages import tr

CHART_CONFIG = {"displayModeBar": False}
SHARE_AXIS = {"tickformat": ".0%", "range": [-0.04, 1.04]}
_MARK = "#55606E"
LEGEND_ABOVE_TITLES = {"orientation": "h", "yref": "container", "y": 1, "yanchor": "top"}


def finished(figure: go.Figure, height: int, top: int, **layout: Any) -> go.Figure:
    """The chart with no margin but `top`, and with dragging switched off."""
    margin = {"l": 0, "r": 0, "t": top, "b": 0}
    return figure.update_layout(height=height, margin=margin, dragmode=False, **layout)


def current_mark(x: float, y: float, text: str, to_left: bool = False) -> dict[str, Any]:
    """An annotation that points at the plan in use."""
    look = {"bgcolor": _MARK, "arrowcolor": _MARK, "font": {"color": "#FFFFFF", "size": 13}}
    arrow = {"ax": -70 if to_left else 70, "ay": 38, "arrowhead": 6, "arrowwidth": 2}
    return {"x": x, "y": y, "text": f"<b>{text}</b>", "borderpad": 3, **look, **arrow}


def plain_digits() -> dict[str, Any]:
    """For an axis of amounts. Plotly's k and M are English."""
    return {} if in_english() else {"exponentformat": "none", "separatethousands": True}


def budget_title(unit: str | None) -> str:
    """The title of an axis in money, or without a `unit` in θ."""
    return tr("Budget ({unit})", unit=chart_text(unit)) if unit else tr("Budget (θ × base)")


def chart_text(text: str) -> str:
    """Users' text, which Plotly would otherwise read as HTML."""
    return html.escape(text, quote=False)


def hover(texts: list[Any]) -> dict[str, Any]:
    """The properties that make a trace show these texts, and nothing else, under the pointer."""
    return {"hovertext": texts, "hoverinfo": "text"}
