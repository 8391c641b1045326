"""Generate synthetic disaster scenarios for a region with no disaster records or cyclones."""

import numpy as np
import pandas as pd

from reliefnet.case.schema.records import INVENTED
from reliefnet.geography.sphere import great_circle


def invented_disasters(areas: pd.DataFrame, share: float, people_per_unit: float) -> pd.DataFrame:
    """A scenario around each area, as likely as its population, with `share` of all in need.

    It strikes the nearest √share of the people, and √share of those need relief: for 1%, a tenth
    of the nearest tenth. So a share of 1 is everyone at once.
    """
    at, people = areas[["lat", "lon"]].to_numpy(float), areas["population"].to_numpy(float)
    nearest = np.argsort(great_circle(at[:, None], at), axis=1, kind="stable")
    nearer = people[nearest].cumsum(axis=1) - people[nearest]
    struck = np.clip(np.sqrt(share) * people.sum() - nearer, 0, people[nearest])
    centre, rank = np.nonzero(struck)
    names = areas["name"].to_numpy()
    table = {
        "scenario": f"{INVENTED.capitalize()}, " + names[centre],
        "area": names[nearest[centre, rank]],
        "demand": (struck[centre, rank] * np.sqrt(share) / people_per_unit).round(6),
        "probability": people[centre] / people.sum(),
    }
    return pd.DataFrame(table).assign(hazard=INVENTED)
