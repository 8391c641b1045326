"""A Plotly chart that compares our experiments' results with those of the research paper."""

import math

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from reliefnet.design.approaches import APPROACHES
from reliefnet.i18n.wording import labelled
from reliefnet.messages import tr
from reliefnet.study.experiments import Reading
from reliefnet.study.results import Results
from reliefnet.views.charts.style import LEGEND_ABOVE_TITLES, budget_title, finished, hover
from reliefnet.views.tables.study import PERCENTAGES, approach_label, figure_text, measures

_PANELS = ("chance", "fill_rate", "open_sites")
_OURS = {"line": {"dash": "solid"}, "marker": {"symbol": "circle", "size": 7}}
_PAPER = {"line": {"dash": "dot", "width": 1.5}, "marker": {"symbol": "diamond-open", "size": 8}}


def study_chart(results: Results, reading: Reading) -> go.Figure:
    """One panel for each figure: ours solid with standard errors, and the paper's dotted."""
    rows, experiment = results.under(reading), results.study.experiment
    mode = "lines+markers"
    if len(experiment.thetas) > 1:
        rows["x"] = rows["theta"]
        axis = {"title": budget_title(None), "tickvals": experiment.thetas, "tickformat": ".2f"}
    elif len(experiment.radii) > 1:
        rows["x"] = rows["radius_km"]
        axis = {"title": tr("Rescue radius (km)"), "tickvals": experiment.radii}
    else:
        rows["x"] = [APPROACHES[name].label for name in rows["money_of"]]
        mode, axis = "markers", {"title": tr("Whose money and demands")}

    figure = make_subplots(1, len(_PANELS), subplot_titles=[measures()[name] for name in _PANELS])
    for name, own in rows.groupby("approach", sort=False):
        approach = APPROACHES[name]
        labels = [approach_label(row) for row in own.to_dict("records")]
        for panel, measure in enumerate(_PANELS, 1):
            scale = 100 if measure in PERCENTAGES else 1
            published = scale * own[f"published_{measure}"]
            values = zip(labels, own[measure].fillna(0), strict=True)
            texts = [labelled(label, figure_text(measure, value)) for label, value in values]
            error = {"array": scale * own[f"{measure}_se"], "thickness": 1, "width": 2}
            ours = go.Scatter(_OURS, y=scale * own[measure], error_y=error, **hover(texts))
            texts = [
                tr("{name}, published: {y:.2f}", name=a, y=y) if math.isfinite(y) else ""
                for a, y in zip(labels, published, strict=True)
            ]
            paper = go.Scatter(_PAPER, y=published, **hover(texts))
            for trace in (ours, paper):
                trace.update(x=own["x"], mode=mode, name=approach.label, legendgroup=name)
                trace.update(showlegend=trace is ours and panel == 1, line_color=approach.colour)
                figure.add_trace(trace.update(marker_color=approach.colour), row=1, col=panel)
    key = go.Scatter(_PAPER, x=[None], y=[None], name=tr("Published"), mode=mode)
    figure.add_trace(key.update(line_color="grey", marker_color="grey"))
    return finished(figure.update_xaxes(axis), 300, 65, legend=LEGEND_ABOVE_TITLES)
