"""The distribution of shortage, in Plotly."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from reliefnet.analysis.stress import StressResult
from reliefnet.case.schema.info import CaseInfo
from reliefnet.views.charts.style import chart_text
from reliefnet.views.text.sentences import with_people
from reliefnet.wording import percent

_COLOURS = ("#0072B2", "#D55E00")
_STEPS = 120


def shortage_chart(outcomes: Mapping[str, StressResult], info: CaseInfo) -> go.Figure:
    """For each amount, the chance that the total shortage is larger."""
    figure = go.Figure()
    for (name, outcome), colour in zip(outcomes.items(), _COLOURS, strict=False):
        amounts = np.linspace(0, outcome.shortage.max(), _STEPS)
        if outcome.score.exhaustive:
            amounts = np.unique(np.append(outcome.shortage, 0.0))
        risks = [round(float(outcome.weights @ (outcome.shortage > x)), 12) for x in amounts]
        hovers = [
            chart_text(f"{percent(risk)} risk of a shortage above {with_people(info, amount)}")
            for amount, risk in zip(amounts, risks, strict=True)
        ]
        figure.add_scatter(
            x=amounts,
            y=risks,
            name=name,
            mode="lines",
            fill="tozeroy",
            line={"color": colour, "shape": "hv" if outcome.score.exhaustive else "linear"},
            hovertext=hovers,
            hoverinfo="text",
        )
    figure.update_xaxes(title=chart_text(f"Total shortage ({info.unit})"), rangemode="tozero")
    figure.update_yaxes(title="Risk of a larger shortage", tickformat=".2~%", rangemode="tozero")
    return figure.update_layout(
        height=280,
        margin={"l": 0, "r": 0, "t": 10, "b": 0},
        legend={"orientation": "h", "y": 1.15},
        showlegend=len(outcomes) > 1,
        dragmode=False,
    )
