"""A Plotly bar chart of each item's need: met, lost to poor placement, or short."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from reliefnet.i18n.wording import labelled, local, percent
from reliefnet.messages import tr
from reliefnet.views.charts.style import LEGEND_ABOVE_TITLES, chart_text, finished, hover

MET, MISPLACED, SCARCE = "#14508C", "#E69F00", "rgba(140, 150, 165, 0.3)"
_LONGEST_NAME = 26


def need_parts(items: pd.DataFrame) -> list[tuple[str, str, pd.Series]]:
    """The label, colour and shares of the three parts into which each item's need falls."""
    today, best = items["served_share"], items["best_served_share"]
    return [
        (tr("Met today"), MET, today),
        (tr("Held in the wrong place"), MISPLACED, (best - today).clip(lower=0)),
        (tr("Too few held"), SCARCE, 1 - best),
    ]


def items_chart(items: pd.DataFrame, least_height: int = 0) -> go.Figure:
    """A bar for each item's need, with the best covered on top."""
    items = items.sort_values(["best_served_share", "item"], ascending=[True, False])
    items = items.assign(item=items["item"].map(local))
    figure, rows = go.Figure(), list(range(len(items)))
    for label, colour, shares in need_parts(items):
        hovers = [
            f"{chart_text(item)}<br>{labelled(label, percent(share))}"
            for item, share in zip(items["item"], shares, strict=True)
        ]
        look = {"orientation": "h", "marker_color": colour}
        figure.add_bar(x=list(shares), y=rows, name=label, **look, **hover(hovers))
    for row, item in enumerate(items.itertuples()):
        text = " → ".join(dict.fromkeys(map(percent, (item.served_share, item.best_served_share))))
        figure.add_annotation(x=1.01, y=row, text=text, xanchor="left", showarrow=False)
    names = [n if len(n) <= _LONGEST_NAME else f"{n[: _LONGEST_NAME - 1]}…" for n in items["item"]]
    ticks: dict[str, Any] = {"tickvals": rows, "ticktext": [*map(chart_text, names)]}
    figure.update_yaxes(range=[-0.6, len(rows) - 0.4], automargin=True, showgrid=False, **ticks)
    ticks = {"tickvals": [0, 0.5, 1], "tickformat": ".0%", "range": [0, 1.45]}
    figure.update_xaxes(title=tr("Need met today → if best placed"), title_standoff=10, **ticks)
    legend = {"orientation": "h", "traceorder": "normal", "itemclick": False, "x": 0}
    legend |= {**LEGEND_ABOVE_TITLES, "itemdoubleclick": False}
    height = max(least_height, 80 + 18 * len(rows))
    return finished(figure, height, 28, barmode="stack", bargap=0.3, legend=legend)
