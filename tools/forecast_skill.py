"""Backtest `reliefnet forecast` on the advisories of the US National Hurricane Center, 2003-2019.

    RELIEFNET_OUTSIDE=DIR python -m tools.forecast_skill [COUNTRY…]

DIR/forecast/nhc_advisories.csv.gz has storm, advisory, issued, time, lat, lon and wind (from
ropensci/rrricanesdata, CC0). Each country starts from its starter plan. Stock is moved once, on
the last advisory at least 72 hours before the storm struck, or before it came nearest, and is
judged on the real track. The line alone and hindsight have the same deadlines and tolls.
"""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from reliefnet import forecast, new_case, solve
from reliefnet.analysis.forecast.moves import after
from reliefnet.analysis.forecast.outlook import Timing
from reliefnet.analysis.forecast.rehearsal import past_storms
from reliefnet.analysis.forecast.threat import HOUR
from reliefnet.files.advisories import Advisory
from reliefnet.geography import sphere
from reliefnet.hazard import wind
from reliefnet.hazard.tracks import km_from, shipped_tracks

COUNTRIES = ("Mexico", "Cuba", "Bahamas")
LEAD, WITHIN = 72, 12
# A storm counts if it left so many kits of need. An alarm is false if it left fewer.
LEAST_KITS = 1000
# No track that is drawn around a forecast farther off than this does harm.
FAR_KM = 1000
WAYS = ("No move", "The line alone", "reliefnet", "Hindsight")


def real_tracks(advisories: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each of NHC's storms with the shipped track that lies under its advisories' centres."""
    tracks = shipped_tracks()
    centres = advisories[advisories["time"] == advisories["issued"]]
    pairs = centres.assign(time=centres["time"].dt.floor("6h")).merge(tracks, on="time")
    ends = (pairs[[f"lat_{end}", f"lon_{end}"]].to_numpy() for end in "xy")
    events = (
        pairs[sphere.great_circle(*ends) < 200].groupby("storm")["event"].agg(lambda e: e.mode()[0])
    )
    return {storm: tracks[tracks["event"] == event] for storm, event in events.items()}


def trials(
    country: str, advisories: pd.DataFrame, real: dict[str, pd.DataFrame]
) -> Iterator[dict[str, float]]:
    """A row for each storm that came near: its need, the moves, and the need met in each way."""
    case = new_case(country)
    stock = dict(zip(case.network.sites.names, solve(case).stock, strict=True))
    areas, past = sphere.vectors(case.network.areas.lat, case.network.areas.lon), past_storms(case)
    for storm, own in advisories.groupby("storm"):
        # A storm that is not among the shipped tracks was too weak to harm anyone.
        track = real.get(storm, own[own["time"] == own["issued"]])
        if track.empty:
            continue
        event = track["event"].iloc[0] if storm in real else None
        need = past["need"].get(event, 0.0)
        struck = past["began"].get(event, track["time"].iloc[km_from(track, areas).argmin()])
        early = own[own["issued"] <= struck - LEAD * HOUR]
        points = early[early["issued"] == early["issued"].max()].drop_duplicates("time").dropna()
        if len(points) < 2 or km_from(points, areas).min() > FAR_KM:
            yield {"need": need, "warned": len(points) > 1, "moved": False}
            continue
        line = points[["time", "lat", "lon", "wind"]].sort_values("time", ignore_index=True)
        found = forecast(case, Advisory("", line), stock=stock)
        row = {"need": need, "warned": True, "moved": bool(found.loads)}
        if need >= LEAST_KITS:
            line, truth = (
                found.threat.exposure.scenarios(wind.hourly(one))
                for one in (line.assign(event=0, pressure=np.nan), track)
            )
            ways = [[], found.mover(line).shortlist(), found.loads, found.mover(truth).shortlist()]
            for name, loads in zip(WAYS, ways, strict=True):
                timing = Timing(found.problem, after(found.held, loads), truth)
                row[name] = timing.wait.share_by(WITHIN)
        yield row


def main() -> None:
    path = Path(os.environ["RELIEFNET_OUTSIDE"]) / "forecast" / "nhc_advisories.csv.gz"
    advisories = pd.read_csv(path, parse_dates=["issued", "time"])
    real = real_tracks(advisories)
    more = ("Of hindsight's gain", "False alarms", "Formed too late")
    print("", "Country", "Storms", *WAYS, *more, "", sep=" | ")
    for country in sys.argv[1:] or COUNTRIES:
        rows = pd.DataFrame(trials(country, advisories, real))
        harmful = rows["need"] >= LEAST_KITS
        judged, alarms = rows[harmful & rows["warned"]], rows[rows["moved"]]
        assert judged[list(WAYS)].notna().all(axis=None), "a storm struck from beyond FAR_KM"
        met = judged["need"] @ judged[list(WAYS)] / judged["need"].sum()
        gain = (met["reliefnet"] - met["No move"]) / (met["Hindsight"] - met["No move"])
        false = f"{(alarms['need'] < LEAST_KITS).sum()} of {len(alarms)}"
        shares = (f"{share:.1%}" for share in (*met, gain))
        late = (harmful & ~rows["warned"]).sum()
        print("", country, len(judged), *shares, false, late, "", sep=" | ", flush=True)


if __name__ == "__main__":
    main()
