"""What places are called on maps. Every label, tip and list of a map gets its names here."""

import numpy as np

from reliefnet.case.network import Places
from reliefnet.wording import local


def shown_names(places: Places) -> np.ndarray:
    return np.array(list(map(local, places.names)), dtype=object)


def full_name(name: str, own: str) -> str:
    """A place's name and its local name, the shown one first."""
    return " ".join(filter(None, dict.fromkeys([local(name), name, own])))
