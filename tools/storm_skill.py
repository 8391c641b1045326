"""Validate the cyclone model against CLIMADA's winds and recorded impacts, for the manual.

    python -m tools.storm_skill FOLDER

FOLDER holds wind/ and impact/, which are not ours to ship. The manual names their sources.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.geography import sphere
from reliefnet.hazard import impact, wind
from reliefnet.hazard.areas import areas_of
from reliefnet.hazard.countries import country_named
from reliefnet.hazard.names import aliases
from reliefnet.hazard.tracks import shipped_tracks

LAST_FITTED_YEAR = 2018
STRETCHES = (1.0, 1.5, 2.0, 2.5, 3.0)
# How many of a country's own records the common stretch is worth.
PRIORS = (1, 2, 4, 8, 16)
# Added to both sides of a ratio, so that a zero has a logarithm.
FEW_PEOPLE = 100
# Fewer municipalities than this give no meaningful rank correlation.
FEW_PLACES = 20


def peaks(events: pd.Series | list[str], places: pd.DataFrame) -> pd.DataFrame:
    """Events × places. A storm without a track has no wind."""
    tracks = shipped_tracks()
    found = pd.DataFrame(columns=places.index, dtype=float)
    if len(own := tracks[tracks["event"].isin(events)]):
        hours = wind.hourly(own)
        winds = wind.peak_winds(hours, sphere.vectors(places["lat"], places["lon"]))
        found = pd.DataFrame(winds, hours.events, places.index)
    return found.reindex(list(events), fill_value=0.0)


def wind_errors(folder: Path) -> pd.Series:
    """The mean absolute difference from CLIMADA for each storm, where that has a gale."""
    towns = pd.read_csv(folder / "wind" / "climada_peak_wind.csv").query(f"wind_ms >= {wind.GALE}")
    return pd.Series(
        {
            event: (peaks([event], own).iloc[0] - own["wind_ms"]).abs().mean()
            for event, own in towns.groupby("event")
        }
    )


@dataclass(frozen=True)
class Record:
    """IDMC's count for one storm in one country, with the winds at its starter case's areas."""

    country: str
    year: int
    counted: float
    winds: Floats
    people: Floats

    def modelled(self, stretch: float = impact.STRETCH, half: float | None = None) -> float:
        half = half or impact.regional_half(self.country, stretch)
        return float(impact.impact_share(self.winds, half) @ self.people)


def displacement(folder: Path) -> list[Record]:
    table, records = pd.read_csv(folder / "impact" / "idmc_displacement_2017_2020.csv"), []
    for code, own in table.groupby("ISO3"):
        country, counted = country_named(code), own.groupby("ibtracs_id")["New Displacements"].sum()
        areas = areas_of(country.towns())
        people = areas["population"].to_numpy()
        records += [
            Record(country.code, int(event[:4]), counted[event], winds.to_numpy(), people)
            for event, winds in peaks(list(counted.index), areas).iterrows()
        ]
    return records


def country_stretch(country: str, known: list[Record], prior: float) -> float:
    """The mean log of the stretches that fit a country's records, shrunk to the common one.

    The common one weighs as much as `prior` records. One that no stretch can fit says nothing.
    """
    margin = impact.regional_half(country) - impact.CALM
    logs = [
        np.log((impact.anchored_half(r.winds, r.people, r.counted) - impact.CALM) / margin)
        for r in known
        if r.country == country and 0 < r.counted < (r.winds > impact.CALM) @ r.people
    ]
    return impact.STRETCH * float(np.exp(sum(logs) / (len(logs) + prior)))


def compare_scales(records: list[Record], fitted: list[Record]) -> pd.DataFrame:
    """The skill of each way to set the scale. A record never sets its own country's stretch."""
    ways = {f"stretch {s}": [r.modelled(s) for r in records] for s in STRETCHES}
    for prior in PRIORS:
        ways[f"country, prior {prior}"] = [
            r.modelled(country_stretch(r.country, [f for f in fitted if f is not r], prior))
            for r in records
        ]
    counted = np.array([r.counted for r in records])
    common = log_errors(np.array(ways[f"stretch {impact.STRETCH}"]), counted)
    rows = {}
    for way, modelled in ways.items():
        gain = pd.Series(common - log_errors(np.array(modelled), counted))
        paired = {"gain": gain.mean(), "its s.e.": gain.sem()}
        paired |= {"better": (gain > 1e-9).sum(), "worse": (gain < -1e-9).sum()}
        rows[way] = totals_skill(np.array(modelled), counted) | paired
    return pd.DataFrame(rows).T


def log_errors(modelled: Floats, counted: Floats) -> Floats:
    return np.abs(np.log((modelled + FEW_PEOPLE) / (counted + FEW_PEOPLE)))


def totals_skill(modelled: Floats, counted: Floats) -> dict[str, float]:
    return {
        "records": len(counted),
        "log error": log_errors(modelled, counted).mean(),
        "within 3×": ((modelled >= counted / 3) & (modelled <= counted * 3)).mean(),
        "zero": (modelled == 0).mean(),
        "total ratio": modelled.sum() / counted.sum(),
    }


def rankings(folder: Path) -> pd.DataFrame:
    """For each Philippine typhoon, Spearman's ρ with the houses damaged for each inhabitant.

    The records have no storm ids, so a typhoon is the one of its year and name in `_TYPHOONS`.
    """
    towns = pd.read_csv(folder / "impact" / "municipalities.csv", index_col="pcode").dropna()
    houses = pd.read_csv(folder / "impact" / "houses_damaged.csv")
    areas = areas_of(country_named("PH").towns())
    apart = sphere.great_circle(
        towns[["lat", "lon"]].to_numpy()[:, None], areas[["lat", "lon"]].to_numpy()
    )
    towns["area"], half, rows = apart.argmin(axis=1), impact.regional_half("PH"), {}
    for (name, year), own in houses.groupby([houses["typhoon"].str.title(), "Year"]):
        hit = towns.join(own.groupby("pcode")["total"].sum(), how="inner")
        if len(hit) < FEW_PLACES or (event := _typhoon(name, year)) is None:
            continue
        damage = hit["total"] / hit["population_2015"]
        at_town = peaks([event], hit).iloc[0]
        at_area = pd.Series(peaks([event], areas).iloc[0].to_numpy()[hit["area"]], hit.index)
        ours = {
            "wind": at_town,
            "wind of area": at_area,
            "need": impact.impact_share(at_town, half),
        }
        rows[f"{name} {year}"] = {
            "places": len(hit),
            "houses": hit["total"].sum(),
            # A model that says the same everywhere ranks nothing.
            **{k: damage.corr(v, "spearman") if v.nunique() > 1 else 0 for k, v in ours.items()},
        }
    return pd.DataFrame(rows).T


# A day on which each typhoon was near the Philippines. Model-labelled.
_TYPHOONS = """
Durian 2006-11-30, Fengshen 2008-06-21, Ketsana 2009-09-26, Conson 2010-07-13, Nesat 2011-09-27,
Bopha 2012-12-04, Utor 2013-08-11, Trami 2013-08-19, Nari 2013-10-11, Krosa 2013-10-31,
Haiyan 2013-11-08, Lingling 2014-01-18, Rammasun 2014-07-15, Kalmaegi 2014-09-14,
Fung-Wong 2014-09-19, Hagupit 2014-12-07, Goni 2015-08-21, Mujigae 2015-10-02, Koppu 2015-10-18,
Melor 2015-12-14, Sarika 2016-10-15, Haima 2016-10-19, Nock-Ten 2016-12-25, Mangkhut 2018-09-14,
Kammuri 2019-12-02, Goni 2020-11-01, Vamco 2020-11-11"""


def _typhoon(name: str, year: int) -> str | None:
    """The track that is nearest to the middle of the Philippines on the typhoon's day."""
    pairs = (entry.split() for entry in _TYPHOONS.split(","))
    day = next((day for known, day in pairs if (known, day[:4]) == (name, str(year))), None)
    then = shipped_tracks()[shipped_tracks()["time"].dt.normalize() == pd.Timestamp(day)]
    away = np.hypot(then["lat"] - 13, then["lon"] - 122)
    return then.loc[away.idxmin(), "event"] if len(then) and away.min() < 12 else None


def usual_name(code: str, province: str) -> str:
    """Today's name for one of Natural Earth's provinces, by `data/aliases.toml`."""
    return next((name for name, others in aliases(code).items() if province in others), province)


def province_population(file: str | Path) -> dict[str, pd.Series]:
    """People by province, for each country."""
    rows = pd.read_csv(file).dropna(subset=["name", "iso_a2"])
    rows["name"] = list(map(usual_name, rows["iso_a2"], rows["name"]))
    return {code: own.groupby("name")["population"].sum() for code, own in rows.groupby("iso_a2")}


def misplaced(towns: pd.DataFrame, truth: pd.Series) -> float:
    """The share of the population that is in the wrong province."""
    ours = towns.groupby("province")["population"].sum()
    return float((ours / ours.sum()).sub(truth / truth.sum(), fill_value=0).abs().sum() / 2)


def main(folder: Path) -> None:
    print(wind_errors(folder).round(2), end="\n\n")
    records = displacement(folder)
    china = [
        (r.modelled(half=impact.default_half("CN")), r.counted)
        for r in records
        if r.country == "CN"
    ]
    print("China, on the paper's scale:", totals_skill(*np.array(china).T), end="\n\n")
    records = [r for r in records if r.country != "CN"]
    fitted = [r for r in records if r.year <= LAST_FITTED_YEAR]
    held_out = [r for r in records if r.year > LAST_FITTED_YEAR]
    for title, own in (("Fitted on", fitted), ("Held out", held_out)):
        print(title, compare_scales(own, fitted).round(3).to_string(), "", sep="\n")
    states = [r for r in held_out if r.country == "US"]
    for stretch in (impact.STRETCH, 1.0):
        pairs = np.array([(r.modelled(stretch), r.counted) for r in states])
        print(f"United States, held out, stretch {stretch}:", totals_skill(*pairs.T))
    ranks = rankings(folder)
    print(ranks.round(2), ranks.median().round(2), "", sep="\n")
    census = province_population(folder / "impact" / "province_population.csv")
    wrong = pd.Series({c: misplaced(country_named(c).towns(), t) for c, t in census.items()})
    print(wrong.round(2).to_dict(), f"mean {wrong.mean():.3f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
