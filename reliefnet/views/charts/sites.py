"""A Plotly chart of what the same money achieves with each number of sites."""

from collections.abc import Sequence
from itertools import groupby

import plotly.graph_objects as go

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import labelled, listing
from reliefnet.messages import tr
from reliefnet.views.charts import style
from reliefnet.views.charts.curve import measure_label, y_axis
from reliefnet.views.text.curves import open_sites
from reliefnet.views.text.figures import figure_value


def sites_chart(plans: Sequence[Plan], enough: Plan | None = None) -> go.Figure:
    """The approach's own goal against the number of open sites."""
    approach = APPROACHES[plans[0].settings.approach]
    measure = "mean_wait_hours" if approach.late else approach.measure
    figure, x = go.Figure(), [open_sites(plan) for plan in plans]
    # Too few sites drop a case's starting cover, and so may seem to do better.
    for covered, group in groupby(plans, lambda plan: bool(plan.settings.cover)):
        some, apart = list(group), not covered and bool(plans[-1].settings.cover)
        texts = [
            labelled(figure_value(p, measure), style.chart_text(listing(p.facilities["name"])))
            for p in some
        ]
        line = {"color": "#808CA0", "dash": "dot"} if apart else {"color": approach.colour}
        data = {"x": [*map(open_sites, some)], "y": [getattr(plan, measure) for plan in some]}
        name = tr("With the cover") if covered else tr("Without the cover")
        look = {"mode": "lines+markers", "line": line, "marker": {"size": 9}, "name": name}
        figure.add_scatter(**data, **look, **style.hover(texts))
    if enough:
        n = open_sites(enough)
        mark = style.current_mark(n, getattr(enough, measure), tr("Enough"), n == max(x) > min(x))
        figure.add_annotation(mark | {"ay": -38 if approach.late else 38})
    figure.update_xaxes(title=tr("Open sites"), dtick=1 + (max(x) - min(x)) // 25)
    figure.update_yaxes(y_axis(measure), title=measure_label(measure))
    return style.finished(figure, 300, 10)
