"""What every Plotly chart shares."""

import html

CHART_CONFIG = {"displayModeBar": False}


def chart_text(text: str) -> str:
    """Users' text, which Plotly would otherwise read as HTML."""
    return html.escape(text, quote=False)
