"""Plotly charts of performance against the budget, with a line for each planning method."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import aside, labelled
from reliefnet.messages import tr
from reliefnet.settings import ApproachName
from reliefnet.views.charts import style
from reliefnet.views.text import figures
from reliefnet.views.text.cards import chance_label
from reliefnet.views.text.curves import budget_text, budget_unit

# Curves often coincide, so each approach differs in its marker as well as its colour.
_SYMBOLS = ("pentagon", "hexagon", "star", "square", "circle", "diamond", "triangle-up", "x")
_MEASURES = ("chance", "served_share", "mean_wait_hours", "mean_km", "fill_rate")
_FOR_SOONEST = ("reached_share", "mean_wait_hours", "served_share", "chance")
# A curve has levelled off where it stays within this share of the whole rise.
_LEVEL = 0.008
# The view reaches out to the current plan unless that would leave the change less than this of it.
_LEAST_SHARE_OF_VIEW = 0.6
_MARGIN = 0.06


@dataclass(frozen=True)
class Axis:
    """The budget axis: in θ or money, and over the whole range or only where the figure changes."""

    by_theta: bool = False
    whole: bool = False


def measures_of(approaches: Collection[ApproachName], first: str) -> list[str]:
    """The figures worth a chart, from `first` on."""
    names = _FOR_SOONEST if first == "reached_share" else _MEASURES
    promises = figures.PROMISES if any(APPROACHES[name].rule for name in approaches) else ()
    return [*sorted(names, key=lambda name: name != first), *promises]


def measure_label(measure: str) -> str:
    return chance_label() if measure == "chance" else figures.figure_label(measure)


def curve_chart(
    plans: Sequence[Plan], measure: str, axis: Axis, current: Plan | None = None, title: str = ""
) -> go.Figure:
    """One figure against the budget. A point's custom data are its approach and budget."""
    factor, unit = budget_unit(plans[0].case, max(plan.budget for plan in plans))

    def place(plan: Plan) -> tuple[float, float]:
        x = (plan.theta or 0.0) if axis.by_theta else plan.budget * factor
        return x, getattr(plan, measure)

    traces, curves = [], []
    for (name, approach), symbol in zip(APPROACHES.items(), _SYMBOLS, strict=True):
        own = (p for p in plans if p.settings.approach == name and getattr(p, measure) is not None)
        if not (points := sorted(own, key=lambda plan: plan.budget)):
            continue
        curves.append([place(plan) for plan in points])
        dash = "dot" if figures.in_doubt(points[0], measure) else "solid"
        chosen = current is not None and current.settings.approach == name
        line = {"color": approach.colour, "dash": dash, "width": 3.5 if chosen else 1.8}
        look = {"line": line, "marker": {"symbol": symbol, "size": 8}}
        x, y = map(list, zip(*curves[-1], strict=True))
        data = {"x": x, "y": y, "customdata": [[name, plan.budget] for plan in points]}
        data |= style.hover([_hover(plan, measure) for plan in points])
        traces.append(go.Scatter(name=approach.label, mode="lines+markers", **data, **look))
    here = place(current) if current and getattr(current, measure) is not None else None
    left, right = _x_range(curves, here and here[0], axis.whole or measure == "mean_km")
    across = {"title": {"text": style.budget_title(None if axis.by_theta else unit)}}
    layout = {
        "xaxis": across | style.plain_digits() | ({"range": [left, right]} if right > left else {}),
        "yaxis": y_axis(measure) | {"title": {"text": title}},
        "showlegend": len(traces) > 1,
        "legend": {"orientation": "h", "y": 1.0, "yanchor": "bottom", "x": 0},
        "annotations": [_current(current, measure, here, left, right)] if current and here else [],
    }
    return style.finished(go.Figure(traces, layout), 440, 30)


def changing_range(curves: Sequence[Sequence[tuple[float, float]]]) -> tuple[float, float] | None:
    """From where the first curve leaves its starting level to where the last has levelled off."""
    heights = [y for curve in curves for _, y in curve]
    slight, ends = _LEVEL * (max(heights) - min(heights)), []
    for curve in curves:
        steps = list(pairwise(curve))
        leaving = [a[0] for a, b in steps if abs(b[1] - curve[0][1]) > slight]
        arriving = [b[0] for a, b in steps if abs(a[1] - curve[-1][1]) > slight]
        ends += [*leaving[:1], *arriving[-1:]]
    return (min(ends), max(ends)) if ends else None


def _x_range(
    curves: Sequence[Sequence[tuple[float, float]]], here: float | None, whole: bool
) -> tuple[float, float]:
    if not (every := [x for curve in curves for x, _ in curve]):
        return 0.0, 0.0
    change = None if whole else changing_range(curves)
    low, high = change or (min(every), max(every))
    if here is not None:
        wider = min(low, here), max(high, here)
        if not change or high - low >= _LEAST_SHARE_OF_VIEW * (wider[1] - wider[0]):
            low, high = wider
    return low - _MARGIN * (high - low), high + _MARGIN * (high - low)


def y_axis(measure: str) -> dict[str, Any]:
    if measure == "mean_km":
        return {"ticksuffix": tr("km"), "rangemode": "tozero"}
    if measure == "mean_wait_hours":
        return {"ticksuffix": " " + tr("h")}
    return style.SHARE_AXIS if measure in ("chance", *figures.PROMISES) else {"tickformat": ".2~%"}


def _current(
    plan: Plan, measure: str, at: tuple[float, float], left: float, right: float
) -> dict[str, Any]:
    """An annotation at the current plan, or at the edge nearest to it if it is off the axis."""
    (x, y), value = at, figures.figure_value(plan, measure)
    if left <= x <= right or left == right:
        text = tr("This plan: {value}", value=value)
        return style.current_mark(x, y, text, to_left=x > left + 0.7 * (right - left))
    money = style.chart_text(budget_text(plan.case, plan.budget))
    if x > right:
        text = tr("This plan: {value} at {money} →", value=value, money=money)
    else:
        text = tr("← This plan: {value} at {money}", value=value, money=money)
    side = {"xanchor": "right" if x > right else "left", "yshift": -24 if y > 0.5 else 24}
    return style.current_mark(min(max(x, left), right), y, text) | side | {"showarrow": False}


def _hover(plan: Plan, measure: str) -> str:
    figure = labelled(figures.figure_label(measure), figures.figure_value(plan, measure))
    money = style.chart_text(budget_text(plan.case, plan.budget))
    if plan.theta and not plan.case.unpriced:
        money = aside(money, f"θ = {plan.theta:.4g}")
    lines = [f"<b>{figures.approach_name(plan)}</b>", money, figure]
    if not figures.is_timed(plan):
        served = figures.served_amount(plan.case.info, plan.served)
        lines.append(style.chart_text(tr("Serves {served} in a disaster", served=served)))
    if (share := plan.known_review.cross_validated_chance) is not None:
        lines.append(tr("Cross-validated chance: {share:percent}", share=share))
    if (share := plan.protected_chance) is not None:
        lines.append(tr("Chance after the worst loss: {share:percent}", share=share))
    return "<br>".join(lines)
