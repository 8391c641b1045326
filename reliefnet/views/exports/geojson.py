"""A plan as GeoJSON (RFC 7946): sites and areas as points, links as lines."""

import json
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.case.network import Places
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import term
from reliefnet.views.maps.viewport import unwrapped
from reliefnet.views.tables.plan import areas_table, facilities_table, made_with

Point = list[float]


def geojson(plan: Plan, title: str) -> bytes:
    """A feature's `kind` is "site", "area" or "link". One that cannot be placed has no geometry."""
    network, info, origin = plan.case.network, plan.case.info, made_with(plan.settings)
    sites, areas = _points(network.sites), _points(network.areas)
    features = []
    tables = {"site": facilities_table(plan), "area": areas_table(plan), "link": plan.timed_links}
    for kind, table in tables.items():
        for row in table.drop(columns=["lat", "lon"], errors="ignore").to_dict("records"):
            if kind == "link":
                geometry = _line(sites.get(row["facility"]), areas.get(row["area"]))
            else:
                at = (sites if kind == "site" else areas).get(row["name"])
                geometry = {"type": "Point", "coordinates": at} if at else None
            figures = {name: None if pd.isna(value) else value for name, value in row.items()}
            # QGIS keeps only what the features themselves hold.
            notes = {"unit": term(info.unit), "money_unit": info.money_unit, "made_with": origin}
            properties = {"kind": kind, **figures, **notes}
            features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    collection = {
        "type": "FeatureCollection",
        "title": title,
        "description": plan.summary(),
        "made_with": origin,
        "warnings": plan.warnings,
        "defaults": plan.defaults,
        "credits": [*map(term, info.credits)],
        "features": features,
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def _points(places: Places) -> dict[str, Point]:
    rows = np.column_stack([unwrapped(places.lon, 0.0), places.lat])
    named = zip(places.names, rows, strict=True)
    return {name: row.round(6).tolist() for name, row in named if np.isfinite(row).all()}


def _line(start: Point | None, end: Point | None) -> dict[str, Any] | None:
    """Cut at the date line, or it would be drawn the long way round the world."""
    if start is None or end is None:
        return None
    parts = [[start, end]]
    if abs(end[0] - start[0]) > 180:
        edge = 180.0 if start[0] > 0 else -180.0
        share = (edge - start[0]) / (end[0] + 2 * edge - start[0] or 1.0)
        lat = start[1] + share * (end[1] - start[1])
        parts = [[start, [edge, lat]], [[-edge, lat], end]]
    return {"type": "MultiLineString", "coordinates": parts}
