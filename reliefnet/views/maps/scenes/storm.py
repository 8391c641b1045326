"""Maps of one disaster (track, need, damage, shipments), and of deliveries beyond the radius."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reliefnet.analysis.risk.disaster import Disaster
from reliefnet.analysis.risk.stress import StressResult
from reliefnet.hazard.labels import category
from reliefnet.i18n.wording import estimate, whole
from reliefnet.messages import tr
from reliefnet.views.maps.scene import INK, Key, Scene, marks_of, sized
from reliefnet.views.maps.scenes.plan import (
    CANDIDATE,
    LINK,
    SITE,
    arcs_of,
    areas_over,
    late_key,
    main_links,
    risk_scene,
)
from reliefnet.views.text.risks import NOTABLE

MET, PARTLY, MOSTLY_SHORT = "#5BB08C", "#F5A742", "#BD0026"
# From a tropical storm to category 5, in pairs: six shades of one hue cannot be told apart.
_STRENGTHS = ("#C9B3DD", "#A074C4", "#A074C4", "#6B2FA0", "#6B2FA0", "#33094F")
# A site that loses this share of its stock is drawn as damaged.
_DAMAGED = 0.05
# The map opens on the places that have this share of the need or the shipments, or more.
_IN_VIEW = 0.002
_MOST_LATE = 20


def storm_scene(disaster: Disaster) -> Scene:
    network, info, need = disaster.case.network, disaster.info, disaster.need
    met = np.divide(need - disaster.unmet, need, out=np.ones_like(need), where=need > 0)
    colours = np.select([need == 0, met == 1, met >= 0.5], [CANDIDATE, MET, PARTLY], MOSTLY_SHORT)
    details = [
        tr("Needs {amount}", amount=info.quantity(estimate(wanted)))
        + "\n"
        + tr("Receives {share:percent}", share=share)
        if wanted
        else tr("No need")
        for wanted, share in zip(need, met, strict=True)
    ]
    radius = np.where(need > 0, sized(need, 3.5, 15), 1.5)
    areas = marks_of(network.areas, radius, colours, details, rank=1)
    areas["focus"] = need > _IN_VIEW * need.sum()
    areas["rank"] = (areas["focus"] & ~areas["name"].isin(disaster.sites["name"])).astype(int)

    flow, routes = disaster.flow + disaster.late_flow, disaster.routes
    links = main_links(flow, routes.late)
    stock, lost, sent = disaster.stock, disaster.lost, flow.sum(axis=1)
    damaged = lost > _DAMAGED * stock
    details = [
        tr("Stock: {amount}", amount=info.quantity(whole(held)))
        + "\n"
        + tr(
            "Destroyed: {lost:number}; shipped: {sent:number}",
            lost=estimate(gone),
            sent=estimate(out),
        )
        for held, gone, out in zip(stock, lost, sent, strict=True)
    ]
    sites = marks_of(network.sites, 3 + sized(stock, 3, 9), SITE, details, rank=2)
    sites.loc[damaged, ["hollow", "colour"]] = True, INK
    sites["focus"] = damaged | (sent > _IN_VIEW * sent.sum())
    sites["radius"] = np.maximum(sites["radius"], areas_over(network, radius) + 3.5)

    outcomes = [Key(tr("All need met"), MET), Key(tr("Half or more met"), PARTLY)]
    outcomes.append(Key(tr("Less than half met"), MOSTLY_SHORT))
    legend = [
        *(key for key in outcomes if key.colour in colours),
        Key(tr("Site"), SITE),
        *([Key(tr("Damaged site"), INK, "ring")] if damaged.any() else []),
        Key(tr("Main shipments") if flow[~links].any() else tr("Shipment"), LINK, "line"),
        *([late_key()] if (links & routes.late).any() else []),
    ]
    path = pd.DataFrame()
    if (track := disaster.track) is not None:
        knots = track.reindex(columns=["wind"])["wind"].fillna(0).to_numpy()
        level = category((knots + np.append(knots[1:], knots[-1])) / 2)
        path = track[["lon", "lat"]].assign(colour=np.array(_STRENGTHS)[level], width=2 + level)
        names = tr("Tropical storm"), tr("Category 1–2"), tr("Category 3–4"), tr("Category 5")
        shades, drawn = zip(names, dict.fromkeys(_STRENGTHS), strict=True), set(path["colour"])
        legend += [Key(name, shade, "line") for name, shade in shades if shade in drawn]
    marks = pd.concat([sites[stock > 0], areas], ignore_index=True)
    arcs = arcs_of(network, info, flow, links, routes.hours, routes.late)
    return Scene(marks, tuple(legend), arcs, disaster.case, path)


def what_if_scene(outcome: StressResult) -> Scene:
    """Who runs short, with the main routes of late help."""
    plan = outcome.plan
    scene = risk_scene(plan, outcome)
    if outcome.late_share < NOTABLE:
        return scene
    flow, routes = outcome.late_flow, outcome.routes
    drawn = flow >= max(np.sort(flow, axis=None)[-_MOST_LATE:][0], _IN_VIEW * flow.sum())
    arcs = arcs_of(plan.case.network, plan.case.info, flow, drawn, routes.hours, routes.late)
    return replace(scene, arcs=arcs, legend=(*scene.legend, late_key()))
