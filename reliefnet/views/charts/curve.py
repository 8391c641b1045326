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
from reliefnet.views.text.figures import (
    FIGURES,
    approach_name,
    figure_label,
    figure_value,
    in_doubt,
    in_sample,
)

# Curves often coincide, so each approach differs in its marker as well as its colour.
_SYMBOLS = ("square", "circle", "diamond", "triangle-up", "x", "star", "hexagon")
_FITTED = {"tickformat": ".1~%"}
_PANELS = ("chance", "served_share", "mean_km", *FIGURES[1:])


def panels_of(plans: Sequence[Plan]) -> list[str]:
    """The figures that some plan has. What all of them aim at comes first."""
    names = [name for name in _PANELS if any(getattr(plan, name) is not None for plan in plans)]
    return sorted(names, key=lambda name: any(plan.measure != name for plan in plans))


def curve_chart(plans: Sequence[Plan], by_theta: bool, columns: int = 3) -> go.Figure:
    """One panel for each figure. A point's custom data are its approach and budget."""
    panels = panels_of(plans)
    columns = min(columns, 2) if len(panels) == 4 else columns
    info, rows = plans[0].case.info, -(-len(panels) // columns)
    factor, unit = info.readable_unit(max(plan.budget for plan in plans))
    titles = [figure_label(name) for name in panels]
    titles[0] = in_sample(titles[0], plans[0])
    figure = make_subplots(
        rows, columns, subplot_titles=titles, shared_xaxes="all", vertical_spacing=0.36 / rows
    )
    for (name, approach), symbol in zip(APPROACHES.items(), _SYMBOLS, strict=False):
        own = sorted((p for p in plans if p.settings.approach == name), key=lambda p: p.budget)
        for panel, measure in enumerate(panels):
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
    figure.update_xaxes(showticklabels=True)
    axes = {"mean_km": {"ticksuffix": " km"}, "fill_rate": _FITTED, "served_share": _FITTED}
    for panel, measure in enumerate(panels):
        figure.update_yaxes(
            axes.get(measure, SHARE_AXIS), row=panel // columns + 1, col=panel % columns + 1
        )
    figure.update_xaxes(title=budget_title(None if by_theta else unit), row=rows)
    return finished(figure, 40 + 270 * rows, 70, legend=LEGEND_ABOVE_TITLES, uirevision="curves")


def _hover(plan: Plan, measure: str) -> str:
    figure = {
        "chance": tr("simulated chance {share:percent}", share=plan.chance),
        "served_share": tr("{share:percent} of need met", share=plan.served_share),
        "mean_km": tr("mean trip {trip}", trip=figure_value(plan, "mean_km")),
        "fill_rate": tr("fill rate {share:percent}", share=plan.fill_rate),
        "area_level": tr("area level {share:percent}", share=plan.area_level),
        "guarantee": tr("guarantee {share:percent}", share=plan.guarantee),
    }[measure]
    theta = f" (θ = {plan.theta:.4g})" if plan.theta else ""
    money = chart_text(plan.case.info.money(plan.budget))
    lines = [f"<b>{approach_name(plan)}</b>: {figure}", money + theta]
    lines.append(chart_text(tr("Serves {served} in a disaster", served=plan.whom)))
    if (share := plan.known_review.cross_validated_chance) is not None:
        lines.append(tr("Cross-validated chance: {share:percent}", share=share))
    if (share := plan.protected_chance) is not None:
        lines.append(tr("Chance after the worst loss: {share:percent}", share=share))
    return "<br>".join(lines)
