"""Allocate each disaster record's count of people among the demand areas, counting each once."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Ints
from reliefnet.case.schema import limits
from reliefnet.hazard.records.gazetteer import Gazetteer
from reliefnet.messages import TooLarge


@dataclass(frozen=True, eq=False)
class Placed:
    """`people` is disasters × areas, with a last column for those outside the case.

    `unplaced` is the share of the people in the case who were spread by population, and `unknown`
    has the names that were not found, those of the largest disasters first.
    """

    people: Floats
    unplaced: float
    unknown: list[str]


def place_people(rows: pd.DataFrame, disaster: Ints, places: Gazetteer) -> Placed:
    """By exact coordinates, else by codes and names, else by a rough position, else everywhere.

    Everywhere is the case's areas, or the whole country if the record has places outside them.
    """
    from scipy import sparse

    width, people = places.outside + 1, rows["people"].to_numpy()
    limits.refuse_beyond(limits.SCENARIO_CELLS, (disaster.max() + 1) * width, TooLarge.SCENARIOS)
    place, distinct = pd.factorize(rows["place"].to_numpy())
    shares, whole, missed = [], [], []
    for one in distinct:
        parts, known, names = places.locate(one)
        share = np.zeros(width) if parts is None else np.bincount(places.area, parts, width)
        shares.append(sparse.csr_array(share[None] / (share.sum() or 1)))
        whole.append(known)
        missed.append(names)
    by_name = sparse.vstack(shares, "csr")
    named, rough = (by_name.sum(axis=1) > 0)[place], rows["rough"].to_numpy()

    point, located = np.full(len(rows), -1), rows[["lat", "lon"]].notna().all(axis=1).to_numpy()
    point[located] = places.at(rows["lat"].to_numpy()[located], rows["lon"].to_numpy()[located])
    if places.country:
        point[located & ~rough & ~named & (point < 0)] = places.outside
    pinned = (point >= 0) & ~(rough & np.array(whole)[place])
    named &= ~pinned

    totals = np.zeros((disaster.max() + 1, width))
    np.add.at(totals, (disaster[pinned], point[pinned]), people[pinned])
    counts = sparse.csr_array((people * named, (disaster, place)), (len(totals), len(distinct)))
    totals += (counts @ by_name).toarray()
    everywhere = np.bincount(places.area, places.people, width)
    everywhere[-1] *= totals[:, -1].any()
    spread = np.outer(np.bincount(disaster, people * ~(named | pinned)), everywhere)
    totals += (spread := spread / everywhere.sum())
    unknown: Counter[str] = Counter()
    for names, count in zip(missed, np.bincount(place, people * ~pinned), strict=True):
        unknown.update(dict.fromkeys(names, count))
    unplaced = spread[:, :-1].sum() / (totals[:, :-1].sum() or 1)
    return Placed(totals, float(unplaced), [name for name, _ in (+unknown).most_common()])
