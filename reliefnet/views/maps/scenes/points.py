"""The preview map of areas and sites during an import."""

import numpy as np
import pandas as pd

from reliefnet.case.network import Places
from reliefnet.messages import tr
from reliefnet.views.maps.scene import Key, Scene, marks_of
from reliefnet.views.maps.scenes.plan import AREA, SITE


def points_scene(areas: pd.DataFrame, facilities: pd.DataFrame) -> Scene | None:
    """Two unchecked tables with name, lat and lon, or None if no row can be placed."""
    parts = []
    for kind, table, radius, colour in (("site", facilities, 8, SITE), ("area", areas, 5, AREA)):
        table = table.reindex(columns=["name", "lat", "lon"])
        lat, lon = (
            pd.to_numeric(table[c], errors="coerce").to_numpy(float) for c in ("lat", "lon")
        )
        sane, blank = (np.abs(lat) <= 90) & (np.abs(lon) <= 360), np.full(len(table), "", object)
        names = table["name"].astype("string").fillna("").to_numpy(object)
        places = Places(kind, names, blank, blank, lat, lon)
        parts.append(marks_of(places, radius, colour, [""] * len(table), rank=1)[sane])
    marks = pd.concat(parts, ignore_index=True)
    return Scene(marks, (Key(tr("Site"), SITE), Key(tr("Area"), AREA))) if len(marks) else None
