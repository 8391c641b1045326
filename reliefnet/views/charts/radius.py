"""Plotly charts of performance against the maximum delivery distance: curves and a heat map."""

import math
import textwrap
from collections.abc import Sequence

import plotly.graph_objects as go

from reliefnet.analysis.budget.radius import Cell, Limit, measure_of, radius_of
from reliefnet.case.case import Case
from reliefnet.design.plan import VALIDATED, Plan
from reliefnet.i18n.wording import listing, percent, wrapped
from reliefnet.messages import tr
from reliefnet.settings import Settings
from reliefnet.views.charts import style
from reliefnet.views.text.curves import budget_unit
from reliefnet.views.text.figures import figure_label, in_doubt, in_sample, known

# What is drawn against the radius, and how. The colours are Okabe-Ito's.
_CURVES = {
    "chance": ("#0072B2", "circle"),
    "cross_validated_chance": ("#D55E00", "x"),
    "protected_chance": ("#56B4E9", "star"),
    "fill_rate": ("#009E73", "square"),
    "served_share": ("#7B52AB", "hexagon"),
    "cross_validated_served_share": ("#D55E00", "x"),
    "area_level": ("#E69F00", "diamond"),
    "guarantee": ("#CC79A7", "triangle-up"),
}
_FITTED = ("chance", "served_share", "fill_rate")
_OUT_OF_REACH = {"y0": 0, "y1": 1, "yref": "paper", "fillcolor": "rgba(128, 140, 160, 0.25)"}


def curves_of(plans: Sequence[Plan]) -> list[str]:
    """The figures that are known. Only the one that the plans aim at is drawn cross-validated."""
    return [
        name
        for name in _CURVES
        if any(known(plan, name) is not None for plan in plans)
        and (name not in VALIDATED or name.endswith(measure_of(plans[0].settings)))
    ]


def radius_curves(
    cells: Sequence[Cell], radii: Sequence[float], limit: Limit, current: Settings
) -> go.Figure:
    """A line for each figure, of which the approach's own is on show. `radii` fix the axis."""
    figure, plans = go.Figure(), [cell.plan for cell in cells if cell.plan]
    plans.sort(key=lambda plan: radius_of(plan.settings))
    for name in curves_of(plans):
        (colour, symbol), label = _CURVES[name], figure_label(name)
        points = [plan for plan in plans if known(plan, name) is not None]
        label = in_sample(label, points[0]) if name in _FITTED else label
        if doubtful := in_doubt(points[0], name):
            label = tr("{figure} (assumption not met)", figure=label)
        x, y = [radius_of(p.settings) for p in points], [getattr(p, name) for p in points]
        pairs = zip((plan.settings.radius for plan in points), y, strict=True)
        texts = [tr("{name}: {y:percent} at {radius}", name=label, radius=a, y=b) for a, b in pairs]
        line = {"color": colour, "dash": "dot" if doubtful else "solid"}
        look = {"mode": "lines+markers", "line": line, "marker": {"symbol": symbol, "size": 8}}
        visible = name.endswith(measure_of(current)) or "legendonly"
        figure.add_scatter(x=x, y=y, name=label, visible=visible, **look, **style.hover(texts))
    if failed := [cell for cell in cells if cell.plan is None]:
        x, label = [radius_of(cell.settings) for cell in failed], tr("No plan for this budget")
        look = {"mode": "markers", "marker": {"symbol": "x-open", "size": 11, "color": "#808CA0"}}
        why = style.hover([_wrapped(cell.obstacle) for cell in failed])
        figure.add_scatter(x=x, y=[0] * len(x), name=label, **look, **why)
    room = max(radii[-1] - limit.length, 0.05 * radii[-1], 1.0)
    start = limit.length - 0.1 * room if limit.areas else 0.0
    if limit.areas:
        figure.add_shape(type="rect", x0=start, x1=limit.length, line_width=0, **_OUT_OF_REACH)
        note = tr("{areas} out of reach", areas=textwrap.shorten(listing(limit.areas, 1), 28))
        at = {"x": (start + limit.length) / 2, "y": 0.5, "textangle": -90}
        figure.add_annotation(at, text=style.chart_text(note), showarrow=False)
    figure.update_xaxes(title=_title(current), range=[start, limit.length + 1.04 * room])
    radius = radius_of(current)
    for plan in plans:
        if radius_of(plan.settings) == radius:
            share = getattr(plan, measure_of(current))
            text = tr("This plan: {value}", value=percent(share))
            mark = style.current_mark(radius, share, text, radius > 0.7 * radii[-1])
            figure.add_annotation(mark)
    figure.update_yaxes(tickformat=".2~%", autorangeoptions={"clipmin": -0.04, "clipmax": 1.02})
    if len({y for line in figure.data if line.visible != "legendonly" for y in line.y}) < 2:
        figure.update_yaxes(style.SHARE_AXIS)
    legend = {"orientation": "h", "y": 1.02, "yanchor": "bottom"}
    return style.finished(figure, 420, 30, legend=legend, showlegend=True)


def heat_map(
    cells: Sequence[Cell],
    budgets: Sequence[float],
    radii: Sequence[float],
    case: Case,
    limited: bool,
    current: Settings,
) -> go.Figure:
    """The approach's own figure for each budget and radius; with scenarios, cross-validated."""
    solved = {(cell.settings.budget, radius_of(cell.settings)): cell for cell in cells}
    grid = [[_square(solved.get((budget, radius))) for radius in radii] for budget in budgets]
    z, texts = ([[square[part] for square in row] for row in grid] for part in (0, 2))
    look = {"colorscale": "Blues", "zmin": 0, "zmax": 1, "showscale": False, "xgap": 2, "ygap": 2}
    figure = go.Figure(go.Heatmap(z=z, hoverongaps=True, **look, **style.hover(texts)))
    # Plotly writes nothing on a square without a value, so the text is laid over them all.
    notes = [
        {"x": x, "y": y, "text": text, "font": {"size": 11, "color": _ink(share)}}
        for y, row in enumerate(grid)
        for x, (share, text, _) in enumerate(row)
    ]
    if limited:
        middle = (len(budgets) - 1) / 2
        notes.append({"x": -0.8, "y": middle, "text": tr("out of reach"), "textangle": -90})
        figure.add_shape(type="rect", x0=-1.1, x1=-0.5, line_width=0, **_OUT_OF_REACH)
    if current.budget in budgets and radius_of(current) in radii:
        x, y = radii.index(radius_of(current)), budgets.index(current.budget)
        frame = {"x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5}
        figure.add_shape(type="rect", line={"color": "#E69F00", "width": 4}, **frame)
        font = {"size": 10, "color": _ink(grid[y][x][0])}
        notes.append({"x": x, "y": y - 0.3, "text": tr("this plan"), "font": font})
    factor, unit = budget_unit(case, budgets[-1])
    step = (budgets[1] - budgets[0] if len(budgets) > 1 else 1.0) * factor
    places = max(0, 1 - math.floor(math.log10(step)))
    across, up = [f"{r:,g}" for r in radii], [f"{b * factor:,.{places}f}" for b in budgets]
    figure.update_xaxes(_category_axis(_title(current), across, -1.1 if limited else -0.5))
    figure.update_yaxes(_category_axis(style.budget_title(unit), up))
    notes = [{**note, "showarrow": False} for note in notes]
    return style.finished(figure, 420, 30, annotations=notes)


def _title(settings: Settings) -> str:
    return tr("Rescue radius (km)") if settings.radius_hours is None else tr("Rescue radius (h)")


def _category_axis(title: str, labels: list[str], start: float = -0.5) -> dict[str, object]:
    ticks = {"tickvals": list(range(len(labels))), "ticktext": labels, "showgrid": False}
    return {"title": title, "range": [start, len(labels) - 0.5], "zeroline": False, **ticks}


def _square(cell: Cell | None) -> tuple[float | None, str, str]:
    """A square's value, its text, and what hovering tells."""
    if cell is None:
        return None, "…", tr("Not solved yet")
    if (plan := cell.plan) is None:
        return None, "–", _wrapped(cell.obstacle)
    measure = measure_of(plan.settings)
    share = getattr(plan, f"cross_validated_{measure}" if plan.score.exhaustive else measure)
    return share, percent(share), _wrapped(plan.summary())


def _ink(share: float | None) -> str | None:
    return None if share is None else "#FFFFFF" if share > 0.55 else "#1B2733"


def _wrapped(text: object) -> str:
    return "<br>".join(map(style.chart_text, wrapped(str(text), 50)))
