"""What places are called on maps. Every label, tip and list of a map gets its names here."""

import numpy as np

from reliefnet.case.network import Places
from reliefnet.i18n.wording import local


def shown_names(places: Places) -> np.ndarray:
    return np.array(list(map(local, places.names)), dtype=object)


def labels_for(places: Places) -> np.ndarray:
    """Without an ending that all share, such as ", Madagascar", which would only fill the map."""
    names = shown_names(places)
    heads = [name.rpartition(", ")[0] for name in names]
    ends = {name.rpartition(", ")[2] for name in names}
    return (
        np.array(heads, dtype=object) if len(names) > 2 and all(heads) and len(ends) == 1 else names
    )


def full_name(name: str, own: str) -> str:
    """A place's name and its local name, the shown one first."""
    return " ".join(filter(None, dict.fromkeys([local(name), name, own])))
