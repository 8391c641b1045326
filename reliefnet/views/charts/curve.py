"""Responsiveness against budget, in Plotly."""

from collections.abc import Sequence

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.views.charts.style import chart_text
from reliefnet.views.text.figures import FIGURES
from reliefnet.wording import percent

# Curves often coincide, so each approach differs in its marker as well as its colour.
_SYMBOLS = ("square", "circle", "diamond", "triangle-up", "x", "star")


def curve_chart(plans: Sequence[Plan], by_theta: bool, columns: int = 2) -> go.Figure:
    """One panel for each figure. A point's custom data are its approach and budget."""
    info, rows = plans[0].case.info, len(FIGURES) // columns
    factor, unit = info.readable_unit(max(plan.budget for plan in plans))
    titles = [label for label, _ in FIGURES.values()]
    if plans[0].score.exhaustive:
        titles[0] += " (on the design scenarios)"
    figure = make_subplots(
        rows, columns, subplot_titles=titles, shared_xaxes="all", vertical_spacing=0.36 / rows
    )
    for (name, approach), symbol in zip(APPROACHES.items(), _SYMBOLS, strict=False):
        own = sorted((p for p in plans if p.settings.approach == name), key=lambda p: p.budget)
        for panel, (measure, (label, _)) in enumerate(FIGURES.items()):
            points = [plan for plan in own if getattr(plan, measure) is not None]
            if not points:
                continue
            doubtful = measure in ("area_level", "guarantee") and not points[0].assumption_holds
            trace = go.Scatter(
                x=[plan.theta if by_theta else plan.budget * factor for plan in points],
                y=[getattr(plan, measure) for plan in points],
                customdata=[[name, plan.budget] for plan in points],
                hovertext=[_hover(plan, label, getattr(plan, measure)) for plan in points],
                hoverinfo="text",
                name=approach.label,
                legendgroup=name,
                showlegend=panel == 0,
                mode="lines+markers",
                line={"color": approach.colour, "dash": "dot" if doubtful else "solid"},
                marker={"symbol": symbol, "size": 7},
            )
            figure.add_trace(trace, row=panel // columns + 1, col=panel % columns + 1)
    figure.update_xaxes(showticklabels=True)
    figure.update_xaxes(
        title="Budget (θ × base)" if by_theta else f"Budget ({chart_text(unit)})", row=rows
    )
    figure.update_yaxes(tickformat=".0%", range=[-0.04, 1.04])
    figure.update_layout(yaxis2={"tickformat": ".1~%", "autorange": True})
    return figure.update_layout(
        height=40 + 270 * rows,
        margin={"l": 0, "r": 0, "t": 70, "b": 0},
        legend={"orientation": "h", "yref": "container", "y": 1, "yanchor": "top"},
        dragmode=False,
        uirevision="curves",
    )


def _hover(plan: Plan, label: str, share: float) -> str:
    lines = [
        f"<b>{APPROACHES[plan.settings.approach].label}</b>: {label.lower()} {percent(share)}",
        chart_text(plan.case.info.money(plan.budget))
        + (f" (θ = {plan.theta:.4g})" if plan.theta else ""),
    ]
    if plan.cross_validated_chance is not None:
        lines.append(f"Cross-validated chance: {percent(plan.cross_validated_chance)}")
    if plan.protected_chance is not None:
        lines.append(f"Chance after the worst loss: {percent(plan.protected_chance)}")
    return "<br>".join(lines)
