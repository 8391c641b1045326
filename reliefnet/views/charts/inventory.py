"""Plotly charts of each item's need met, and of the gain from each sum of money spent."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from reliefnet.analysis.stock.purchases import Shopping
from reliefnet.analysis.stock.stocktake import Stocktake
from reliefnet.arrays import Floats
from reliefnet.i18n.wording import labelled, large, local, percent
from reliefnet.messages import tr
from reliefnet.views.charts.style import (
    LEGEND_ABOVE_TITLES,
    chart_text,
    finished,
    hover,
    plain_digits,
)
from reliefnet.views.tables.inventory import gain_label
from reliefnet.views.text.inventory import price_currency

MET, MISPLACED, SCARCE = "#14508C", "#E69F00", "rgba(140, 150, 165, 0.3)"
LATER = "#7FB2DE"
_LONGEST_NAME, _SOON_HOURS = 26, 12


def need_parts(held: Stocktake) -> list[tuple[str, str, Floats]]:
    """The label, colour and shares of the three parts into which each item's need falls."""
    today, best = (np.array([one.met for one in placed]) for placed in (held.today, held.best))
    if held.soonest:
        hours = min(_SOON_HOURS, held.settings.horizon_hours / 2)
        soon = np.array([one.wait.share_by(hours) for one in held.today])
        return [
            (tr("Met within {hours:g} h", hours=hours), MET, soon),
            (tr("Met later"), LATER, today - soon),
            (tr("Waits for outside aid"), SCARCE, 1 - today),
        ]
    return [
        (tr("Met today"), MET, today),
        (tr("Held in the wrong place"), MISPLACED, (best - today).clip(min=0)),
        (tr("Too few held"), SCARCE, 1 - best),
    ]


def items_chart(held: Stocktake, least_height: int = 0) -> go.Figure:
    """A bar for each item's need, with the best covered on top."""
    parts = need_parts(held)
    order = np.argsort(parts[2][2], kind="stable")[::-1]
    items = [local(held.inventory.names[k]) for k in order]
    figure, rows = go.Figure(), list(range(len(items)))
    for label, colour, shares in parts:
        hovers = [
            f"{chart_text(item)}<br>{labelled(label, percent(share))}"
            for item, share in zip(items, shares[order], strict=True)
        ]
        look = {"orientation": "h", "marker_color": colour}
        figure.add_bar(x=list(shares[order]), y=rows, name=label, **look, **hover(hovers))
    for row, k in enumerate(order):
        ends = [held.today[k]] if held.soonest else [held.today[k], held.best[k]]
        text = " → ".join(dict.fromkeys(percent(one.met) for one in ends))
        figure.add_annotation(x=1.01, y=row, text=text, xanchor="left", showarrow=False)
    names = [n if len(n) <= _LONGEST_NAME else f"{n[: _LONGEST_NAME - 1]}…" for n in items]
    ticks: dict[str, Any] = {"tickvals": rows, "ticktext": [*map(chart_text, names)]}
    figure.update_yaxes(range=[-0.6, len(rows) - 0.4], automargin=True, showgrid=False, **ticks)
    ticks = {"tickvals": [0, 0.5, 1], "tickformat": ".0%", "range": [0, 1.45]}
    title = tr("Need met") if held.soonest else tr("Need met today → if best placed")
    figure.update_xaxes(title=title, title_standoff=10, **ticks)
    legend = {"orientation": "h", "traceorder": "normal", "itemclick": False, "x": 0}
    legend |= {**LEGEND_ABOVE_TITLES, "itemdoubleclick": False}
    height = max(least_height, 80 + 18 * len(rows))
    return finished(figure, height, 28, barmode="stack", bargap=0.3, legend=legend)


def gain_chart(found: Shopping, height: int) -> go.Figure:
    """Gain against money, with a mark at the sum that is to be spent."""
    info, curve = found.case.info, found.curve
    money, gain = curve["money"], curve["gain"] * (info.people_per_unit or 1)
    across = tr("Money ({currency})", currency=chart_text(price_currency(info)))
    up = chart_text(gain_label(info, found.soonest))
    pairs = zip(money, gain, strict=True)
    hovers = [f"{labelled(across, large(x))}<br>{labelled(up, large(y))}" for x, y in pairs]
    here = money == found.money
    marker = {"size": np.where(here, 14, 6), "color": np.where(here, MISPLACED, MET), "opacity": 1}
    line = go.Scatter(x=money, y=gain, line_color=MET, marker=marker, **hover(hovers))
    figure = go.Figure(line).update_xaxes(title=across, rangemode="tozero", **plain_digits())
    figure.update_yaxes(title=up, rangemode="tozero", **plain_digits())
    return finished(figure, height, 8)
