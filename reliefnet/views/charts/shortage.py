"""A Plotly chart of how large the shortage is across the simulated disasters."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from reliefnet.analysis.risk.stress import StressResult
from reliefnet.case.schema.info import CaseInfo
from reliefnet.messages import tr
from reliefnet.views.charts.style import chart_text, finished, hover, plain_digits
from reliefnet.views.text.risks import with_people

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
            chart_text(tr("{risk:percent} risk of a shortage above {size}", risk=risk, size=size))
            for risk, size in zip(risks, (with_people(info, x) for x in amounts), strict=True)
        ]
        line = {"color": colour, "shape": "hv" if outcome.score.exhaustive else "linear"}
        look = {"mode": "lines", "fill": "tozeroy", "line": line}
        figure.add_scatter(x=amounts, y=risks, name=name, **look, **hover(hovers))
    across, up = tr("Total shortage ({unit})", unit=info.unit), tr("Risk of a larger shortage")
    figure.update_xaxes(plain_digits(), title=chart_text(across), rangemode="tozero")
    figure.update_yaxes(title=up, tickformat=".2~%", rangemode="tozero")
    legend = {"orientation": "h", "y": 1.15}
    return finished(figure, 280, 10, legend=legend, showlegend=len(outcomes) > 1)
