"""What places are called on maps. Every label, tip and list of a map gets its names here."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from reliefnet.case.network import Places

# Where files of outlines keep the name: ours, Natural Earth, geoBoundaries, OCHA and GADM.
_NAME_KEYS = ("name", "shapename", "adm2_en", "adm1_en", "name_2", "name_1")


def shown(name: str, local: str = "") -> str:
    """Which of a place's two names the reader sees."""
    return name


def shown_names(places: Places) -> np.ndarray:
    return np.array(list(map(shown, places.names, places.local_names)), dtype=object)


def full_name(name: str, local: str) -> str:
    """Both names, the shown one first."""
    return " ".join(filter(None, dict.fromkeys([shown(name, local), name, local])))


def outline_names(properties: Mapping[str, Any] | None) -> tuple[str, str]:
    """The name and the local name of a GeoJSON feature. Either may be blank."""
    texts = {k.lower(): v.strip() for k, v in (properties or {}).items() if isinstance(v, str)}
    name = next((texts[key] for key in _NAME_KEYS if texts.get(key)), "")
    return name, texts.get("local_name") or texts.get("name_zh", "")
