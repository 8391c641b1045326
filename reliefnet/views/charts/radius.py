"""Responsiveness against the rescue radius, in Plotly."""

import math
import textwrap
from collections.abc import Sequence

import plotly.graph_objects as go

from reliefnet.analysis.radius import Cell, Limit
from reliefnet.case.schema.info import CaseInfo
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.views.charts.style import chart_text
from reliefnet.views.text.figures import FIGURES
from reliefnet.wording import listing, percent

# What is drawn against the radius, and how. The colours are Okabe-Ito's.
_CURVES = {
    "chance": (FIGURES["chance"][0], "#0072B2", "circle"),
    "cross_validated_chance": ("Cross-validated chance", "#D55E00", "x"),
    "protected_chance": ("Chance after a loss", "#56B4E9", "star"),
    "fill_rate": (FIGURES["fill_rate"][0], "#009E73", "square"),
    "area_level": (FIGURES["area_level"][0], "#E69F00", "diamond"),
    "guarantee": (FIGURES["guarantee"][0], "#CC79A7", "triangle-up"),
}
_GREY = "rgba(128, 140, 160, 0.25)"
_MARGIN = {"l": 0, "r": 0, "t": 30, "b": 0}


def radius_sentence(cells: Sequence[Cell], info: CaseInfo) -> str:
    """What the money buys at the shortest and the longest radius that have a plan."""
    settings = cells[0].settings
    lead = f"With {info.money(settings.budget or 0.0)}"
    approach = f"the {APPROACHES[settings.approach].label} approach"
    if not (plans := _by_radius(cells)):
        return f"{lead}, {approach} has no plan at any of these radii. Raise the budget."
    chances = {plan.settings.radius_km: _chance(plan) for plan in plans}
    (near, first), (far, last) = min(chances.items()), max(chances.items())
    course = f"{first} at {near:,g} km and {last} at {far:,g} km"
    if len(set(chances.values())) == 1:
        course = f"{first} at {near:,g} km" + (f", and the same up to {far:,g} km" * (far > near))
    fitted = ", on the scenarios it was designed on" if plans[0].score.exhaustive else ""
    return f"{lead} and {approach}, the chance that nobody runs short is {course}{fitted}."


def limit_sentence(limit: Limit) -> str:
    return f"Below {limit.km:,.6g} km no site reaches {listing(limit.areas)}, whatever the budget."


def radius_curves(cells: Sequence[Cell], radii: Sequence[float], limit: Limit) -> go.Figure:
    """One line for each figure. `radii` fix the axis while the `cells` are still coming in."""
    figure, plans = go.Figure(), _by_radius(cells)
    for name, (label, colour, symbol) in _CURVES.items():
        if not (points := [plan for plan in plans if getattr(plan, name) is not None]):
            continue
        doubtful = name in ("area_level", "guarantee") and not points[0].assumption_holds
        label += " (assumption not met)" * doubtful
        label += " (on the design scenarios)" * (name == "chance" and points[0].score.exhaustive)
        figure.add_scatter(
            x=[plan.settings.radius_km for plan in points],
            y=[getattr(plan, name) for plan in points],
            hovertext=[
                f"{label}: {percent(getattr(plan, name))} at {plan.settings.radius_km:,g} km"
                for plan in points
            ],
            hoverinfo="text",
            name=label,
            mode="lines+markers",
            line={"color": colour, "dash": "dot" if doubtful else "solid"},
            marker={"symbol": symbol, "size": 8},
        )
    if failed := [cell for cell in cells if cell.plan is None]:
        figure.add_scatter(
            x=[cell.settings.radius_km for cell in failed],
            y=[0] * len(failed),
            hovertext=[_wrapped(cell.obstacle) for cell in failed],
            hoverinfo="text",
            name="No plan for this money",
            mode="markers",
            marker={"symbol": "x-open", "size": 11, "color": "#808CA0"},
        )
    room = max(radii[-1] - limit.km, 10.0)
    start = limit.km - 0.1 * room
    figure.add_shape(
        type="rect", x0=start, x1=limit.km, y0=0, y1=1, yref="paper", fillcolor=_GREY, line_width=0
    )
    figure.add_annotation(
        text=chart_text(f"{textwrap.shorten(listing(limit.areas, 1), 28)} out of reach"),
        x=(start + limit.km) / 2,
        y=0.5,
        textangle=-90,
        showarrow=False,
    )
    figure.update_xaxes(title="Rescue radius (km)", range=[start, limit.km + 1.04 * room])
    figure.update_yaxes(tickformat=".0%", range=[-0.04, 1.04])
    legend = {"orientation": "h", "y": 1.02, "yanchor": "bottom"}
    return figure.update_layout(
        height=420, margin=_MARGIN, legend=legend, showlegend=True, dragmode=False
    )


def heat_map(
    cells: Sequence[Cell],
    budgets: Sequence[float],
    radii: Sequence[float],
    info: CaseInfo,
) -> go.Figure:
    """The chance for each budget and radius. With scenarios it is the cross-validated one."""
    known = {(cell.settings.budget, cell.settings.radius_km): cell for cell in cells}
    grid = [[_square(known.get((budget, radius))) for radius in radii] for budget in budgets]
    figure = go.Figure(
        go.Heatmap(
            z=[[share for share, _, _ in row] for row in grid],
            hovertext=[[hover for _, _, hover in row] for row in grid],
            hoverinfo="text",
            hoverongaps=True,
            colorscale="Blues",
            zmin=0,
            zmax=1,
            showscale=False,
            xgap=2,
            ygap=2,
        )
    )
    # Plotly writes nothing on a square without a value, so the text is laid over them all.
    notes = [
        {"x": x, "y": y, "text": text, "font": {"size": 11, "color": _ink(share)}}
        for y, row in enumerate(grid)
        for x, (share, text, _) in enumerate(row)
    ]
    notes.append({"x": -0.8, "y": (len(budgets) - 1) / 2, "text": "out of reach", "textangle": -90})
    figure.add_shape(
        type="rect", x0=-1.1, x1=-0.5, y0=0, y1=1, yref="paper", fillcolor=_GREY, line_width=0
    )
    factor, unit = info.readable_unit(budgets[-1])
    step = (budgets[1] - budgets[0] if len(budgets) > 1 else 1.0) * factor
    places = max(0, 1 - math.floor(math.log10(step)))
    figure.update_xaxes(
        title="Rescue radius (km)",
        tickvals=list(range(len(radii))),
        ticktext=[f"{radius:,g}" for radius in radii],
        range=[-1.1, len(radii) - 0.5],
    )
    figure.update_yaxes(
        title=f"Budget ({chart_text(unit)})",
        tickvals=list(range(len(budgets))),
        ticktext=[f"{budget * factor:,.{places}f}" for budget in budgets],
        range=[-0.5, len(budgets) - 0.5],
    )
    figure.update_xaxes(showgrid=False, zeroline=False).update_yaxes(showgrid=False, zeroline=False)
    annotations = [{**note, "showarrow": False} for note in notes]
    return figure.update_layout(height=420, margin=_MARGIN, dragmode=False, annotations=annotations)


def _chance(plan: Plan) -> str:
    held_out = f" ({percent(plan.cross_validated_chance)} cross-validated)"
    return percent(plan.chance) + held_out * plan.score.exhaustive


def _square(cell: Cell | None) -> tuple[float | None, str, str]:
    """A square's value, its text, and what hovering tells."""
    if cell is None:
        return None, "…", "Not solved yet"
    if (plan := cell.plan) is None:
        return None, "–", _wrapped(cell.obstacle)
    share = plan.cross_validated_chance if plan.score.exhaustive else plan.chance
    return share, percent(share), _wrapped(plan.summary())


def _ink(share: float | None) -> str | None:
    return None if share is None else "#FFFFFF" if share > 0.55 else "#1B2733"


def _by_radius(cells: Sequence[Cell]) -> list[Plan]:
    return sorted((c.plan for c in cells if c.plan), key=lambda plan: plan.settings.radius_km)


def _wrapped(text: str) -> str:
    return "<br>".join(map(chart_text, textwrap.wrap(text, 50)))
