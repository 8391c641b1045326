"""Responsiveness against budget, in Plotly."""

from collections.abc import Sequence

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.messages import tr
from reliefnet.views.charts.style import (
    LEGEND_ABOVE_TITLES,
    SHARE_AXIS,
    budget_title,
    chart_text,
    finished,
)
from reliefnet.views.text.figures import FIGURES, approach_name, figure_label, in_doubt, in_sample

# Curves often coincide, so each approach differs in its marker as well as its colour.
_SYMBOLS = ("square", "circle", "diamond", "triangle-up", "x", "star")


def curve_chart(plans: Sequence[Plan], by_theta: bool, columns: int = 2) -> go.Figure:
    """One panel for each figure. A point's custom data are its approach and budget."""
    info, rows = plans[0].case.info, len(FIGURES) // columns
    factor, unit = info.readable_unit(max(plan.budget for plan in plans))
    titles = [in_sample(figure_label("chance"), plans[0]), *map(figure_label, FIGURES[1:])]
    figure = make_subplots(
        rows, columns, subplot_titles=titles, shared_xaxes="all", vertical_spacing=0.36 / rows
    )
    for (name, approach), symbol in zip(APPROACHES.items(), _SYMBOLS, strict=False):
        own = sorted((p for p in plans if p.settings.approach == name), key=lambda p: p.budget)
        for panel, measure in enumerate(FIGURES):
            points = [plan for plan in own if getattr(plan, measure) is not None]
            if not points:
                continue
            doubtful = in_doubt(points[0], measure)
            trace = go.Scatter(
                x=[plan.theta if by_theta else plan.budget * factor for plan in points],
                y=[getattr(plan, measure) for plan in points],
                customdata=[[name, plan.budget] for plan in points],
                hovertext=[_hover(plan, measure) for plan in points],
                hoverinfo="text",
                name=approach.label,
                legendgroup=name,
                showlegend=panel == 0,
                mode="lines+markers",
                line={"color": approach.colour, "dash": "dot" if doubtful else "solid"},
                marker={"symbol": symbol, "size": 7},
            )
            figure.add_trace(trace, row=panel // columns + 1, col=panel % columns + 1)
    figure.update_xaxes(showticklabels=True).update_yaxes(SHARE_AXIS)
    figure.update_xaxes(title=budget_title(None if by_theta else unit), row=rows)
    figure.update_layout(yaxis2={"tickformat": ".1~%", "autorange": True})
    return finished(figure, 40 + 270 * rows, 70, legend=LEGEND_ABOVE_TITLES, uirevision="curves")


def _hover(plan: Plan, measure: str) -> str:
    figure = {
        "chance": tr("simulated chance {share:percent}", share=plan.chance),
        "fill_rate": tr("fill rate {share:percent}", share=plan.fill_rate),
        "area_level": tr("area level {share:percent}", share=plan.area_level),
        "guarantee": tr("guarantee {share:percent}", share=plan.guarantee),
    }[measure]
    theta = f" (θ = {plan.theta:.4g})" if plan.theta else ""
    money = chart_text(plan.case.info.money(plan.budget))
    lines = [f"<b>{approach_name(plan)}</b>: {figure}", money + theta]
    if (share := plan.cross_validated_chance) is not None:
        lines.append(tr("Cross-validated chance: {share:percent}", share=share))
    if (share := plan.protected_chance) is not None:
        lines.append(tr("Chance after the worst loss: {share:percent}", share=share))
    return "<br>".join(lines)
