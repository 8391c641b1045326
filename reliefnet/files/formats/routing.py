"""Read the JSON that OSRM's table service and openrouteservice's matrix service return."""

import json
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

import pandas as pd

from reliefnet.case.schema import limits
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.messages import Routing

_UNITS = {"m": "metres", "km": "km", "mi": "miles"}


def routing_sheet(name: str, text: str) -> RawSheet | None:
    """A row for each pair of points, or None if the text is no such answer."""
    answer: Any = None
    if '"durations"' in text or '"distances"' in text:
        with suppress(ValueError, RecursionError):
            answer = json.loads(text)
    if not isinstance(answer, dict) or not answer.keys() & {"durations", "distances"}:
        return None
    try:
        # OSRM has only metres. openrouteservice repeats the query, which may name other units.
        unit = _UNITS[answer.get("metadata", {}).get("query", {}).get("units", "m")]
        ends = [[*map(_point, answer[side])] for side in ("sources", "destinations")]
        limits.refuse_large_sheet(name, len(ends[0]) * len(ends[1]), 4)
        rows = pd.DataFrame(product(*ends), columns=["facility", "area"])
        for key, header in (("distances", f"distance ({unit})"), ("durations", "time (seconds)")):
            if grid := answer.get(key):
                if {len(row) for row in grid} != {len(ends[1])}:
                    raise ValueError
                rows[header] = pd.Series([cell for row in grid for cell in row], dtype=float).array
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError(InputIssue(Routing.INCOMPLETE(), name)) from None
    return RawSheet.of_table(
        name, "distances", rows.dropna(subset=["facility", "area"]), routed=True
    )


def _point(waypoint: dict[str, Any] | None) -> str | None:
    """Lat, lon, and the km by which it was moved to reach a road. None if it reached none."""
    if not waypoint:
        return None
    lon, lat = map(float, waypoint["location"][:2])
    moved = float(waypoint.get("distance", waypoint.get("snapped_distance")) or 0)
    return f"{lat} {lon} {moved / 1000:.3f}"


def appended(first: RawSheet, second: RawSheet) -> RawSheet | None:
    """Two answers as one sheet, if they have the same columns: services limit a request's size."""
    if first.headers(1) != second.headers(1):
        return None
    rows = RawSheet.of_table(first.label, "", pd.concat([first.body(), second.body()]))
    return replace(first, cells=rows.cells)
