"""Make a mock forecast from a past cyclone's track, so that users can practise on it."""

import zlib

import numpy as np
import pandas as pd

from reliefnet.analysis.forecast.threat import HOUR, Exposure, with_errors
from reliefnet.cache.memory import memoize
from reliefnet.case.case import Case
from reliefnet.case.schema.storms import StormName
from reliefnet.design.problem import Problem
from reliefnet.errors import InputError
from reliefnet.files.advisories import Advisory
from reliefnet.hazard import labels, wind
from reliefnet.hazard.tracks import passing, shipped_tracks
from reliefnet.messages import Ahead, Past
from reliefnet.messages.values import suggestion

LEAD, LEAST_LEAD, MOST_LEAD = 72, 6, 120
# In standard deviations: the median of a Rayleigh distance, twice, and of a half-normal wind.
_MEDIAN_ERRORS = np.array([1.177, 1.177, 0.674])


@memoize(4, key=lambda case: case.fingerprint)
def past_storms(case: Case) -> pd.DataFrame:
    """Those that harmed anyone, the worst first, by event: label, began, need and disaster."""
    exposure = Exposure.of(case, Problem.of(case, case.settings()))
    near = passing(shipped_tracks(), exposure.areas, wind.REACH_KM)
    need = exposure.scenarios(hours := wind.hourly(near)).totals if len(near) else np.zeros(0)
    if not need.any():
        raise InputError(Ahead.NO_PAST())
    areas, inhabited = case.network.areas, np.flatnonzero(exposure.units)
    hit = wind.strikes(hours, exposure.areas[inhabited], np.flatnonzero(need))
    where, names = inhabited[hit["place"]], near.groupby("event")["name"].first()
    hit = hit.assign(name=names, place=areas.names[where], lon=areas.lon[where])
    hit = hit.assign(label=labels.storm_labels(hit), need=pd.Series(need, hours.events))
    return hit.assign(disaster=hit["need"] >= exposure.least).sort_values("need", ascending=False)


def rehearsed(case: Case, storm: str, lead: float, seed: int) -> tuple[Advisory, pd.DataFrame]:
    """A forecast from `lead` hours before a storm struck, off by a usual error; its real track."""
    if not LEAST_LEAD <= lead <= MOST_LEAD:
        raise InputError(Ahead.BAD_LEAD(least=LEAST_LEAD, most=MOST_LEAD))
    known, areas = past_storms(case), case.network.areas
    places = {name: own for name, own in zip(areas.names, areas.local_names, strict=True) if own}
    found = known[labels.match_storms(storm, known.index, known["label"], places)]
    found = found[found["disaster"]] if found["disaster"].any() else found
    if len(found) > 1:
        choices = [Past.QUOTED(name=label) for label in found["label"]]
        raise InputError(Past.SEVERAL(name=storm, choices=choices))
    if found.empty:
        raise InputError(Past.UNKNOWN(name=storm, cure=suggestion(storm, known["label"])))
    (event, hit), tracks = next(found.iterrows()), shipped_tracks()
    real = tracks[tracks["event"] == event]
    issued = max(hit["began"] - lead * HOUR, real["time"].iloc[0])
    age = ((real["time"] - issued) / HOUR).to_numpy()
    leads = np.unique(np.arange(0, max(MOST_LEAD, lead + 24) + 1, 12).clip(max=age[-1]))
    true = real[["lat", "wind"]].assign(lon=np.unwrap(real["lon"], period=360))
    line = pd.DataFrame({name: np.interp(leads, age, true[name]) for name in true})
    line["time"] = issued + pd.to_timedelta(leads, unit="h")
    error = np.random.default_rng([seed, zlib.crc32(str(event).encode())]).normal(size=(1, 3))
    # Its direction is random. Its size is the median, since one freak would teach little.
    error *= _MEDIAN_ERRORS / np.array([*[np.hypot(*error[0, :2])] * 2, abs(error[0, 2])])
    track = with_errors(line, issued, error)[["time", "lat", "lon", "wind"]]
    hours = (hit["began"] - issued) / HOUR
    notes = (Ahead.FORMED_LATE(hours=hours),) if hours < lead else ()
    name = StormName.decode(hit["label"])
    return Advisory(
        name.name if name else "", track.round({"lat": 1, "lon": 1, "wind": 0}), notes
    ), real
