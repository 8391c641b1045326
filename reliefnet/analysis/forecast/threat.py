"""Sample tracks around a cyclone forecast, and compute each one's demand, stock loss and gales."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.design.problem import Problem
from reliefnet.errors import InputError
from reliefnet.geography import sphere
from reliefnet.hazard import impact, wind
from reliefnet.hazard.countries import country_of
from reliefnet.hazard.tracks import SHIFT_DEGREES, STRENGTH, variations
from reliefnet.messages import Ahead, Message
from reliefnet.scenarios import Scenarios

TRACKS, HOUR = 200, pd.Timedelta(hours=1)
# The nautical miles that hold two thirds of NHC's errors at each lead: in the Atlantic in 2015 and
# in 2026. Past 120 hours they are extrapolated. The sd of the wind, in knots, is assumed.
_LEADS = 0, 12, 24, 36, 48, 72, 96, 120, 240
_MILES, _RECENT_MILES = (
    (0, 32, 52, 71, 90, 122, 170, 225, 450),
    (0, 25, 39, 49, 62, 95, 134, 200, 400),
)
_WIND_SD = (0, 24, 48, 72, 120), (0, 10, 15, 18, 20)
_RECENT, _RADIUS_IN_SD = 2021, 1.482
# Gales come before a deadline on this share of the tracks that bring them at all.
_EARLY = 0.1
# A disaster displaces so many people, or else this share. The share also makes an area "struck".
_LEAST_PEOPLE, _LEAST_SHARE = 1000.0, 1e-3
# Without a population, an area's greatest demand is taken to be that of this wind, in m/s.
_SEVERE = 60.0


def cone_degrees(track: pd.DataFrame, issued: pd.Timestamp) -> Floats:
    """At each point, the radius within which the centre stays two times in three."""
    recent = issued.year >= _RECENT and track["lat"].iloc[0] > 0 > track["lon"].iloc[0]
    return (
        np.interp((track["time"] - issued) / HOUR, _LEADS, _RECENT_MILES if recent else _MILES) / 60
    )


def with_errors(track: pd.DataFrame, issued: pd.Timestamp, errors: Floats) -> pd.DataFrame:
    """An event for each row of standard normal errors: north, east, and in the wind."""
    lat, lon, knots = (track[name].to_numpy(float) for name in ("lat", "lon", "wind"))
    sd, (north, east, stronger) = cone_degrees(track, issued) / _RADIUS_IN_SD, errors.T[..., None]
    knots = knots + stronger * np.interp((track["time"] - issued) / HOUR, *_WIND_SD)
    lon = (lon + east * sd / np.cos(np.radians(lat)) + 180) % 360 - 180
    points = {"lat": lat + north * sd, "lon": lon, "wind": knots.clip(min=0.0)}
    table = pd.DataFrame({name: values.ravel() for name, values in points.items()})
    event, time = np.arange(len(errors)).repeat(len(track)), np.tile(track["time"], len(errors))
    return table.assign(event=event, time=time, pressure=np.nan)


@dataclass(frozen=True, eq=False)
class Exposure:
    """A case as the wind model sees it. `units` is each area's need if all its people are hit."""

    areas: Floats
    sites: Floats
    units: Floats
    half: float
    least: float
    country: str
    notes: tuple[Message, ...]

    @staticmethod
    def of(case: Case, problem: Problem) -> "Exposure":
        areas, sites, model = case.network.areas, case.network.sites, case.info.storms
        if len(lost := areas.names[np.isnan(areas.lat + areas.lon)]):
            raise InputError(Ahead.NO_COORDINATES(areas=lost))
        people = case.areas.set_index("name").reindex(areas.names, columns=["population"])
        each, at = case.info.people_per_unit or 1.0, sphere.vectors(areas.lat, areas.lon)
        units = people["population"].to_numpy(float) / each * problem.settings.scale
        country = country_of(at, np.nan_to_num(units, nan=1.0))
        half, blank = model.half_wind if model else impact.default_half(country), np.isnan(units)
        severe = impact.impact_share(np.array(_SEVERE), half)
        units = np.where(blank, problem.whole_demand.high / severe, units)
        least = (
            model.least_people if model else min(_LEAST_PEOPLE, _LEAST_SHARE * units.sum() * each)
        )
        # A site without coordinates has the weather of the area nearest to it.
        places = sphere.vectors(sites.lat, sites.lon)
        places = np.where(np.isnan(places.sum(1))[:, None], at[problem.hours.argmin(1)], places)
        notes = (Ahead.NO_POPULATION(),) if blank.any() else ()
        return Exposure(at, places, units, half, least / each, country, notes)

    def scenarios(self, hours: wind.HourlyTracks) -> Scenarios:
        """A scenario for each track, all equally likely. Those that harm nobody stay."""
        peaks = wind.peak_winds(hours, np.vstack([self.areas, self.sites]), above=impact.CALM)
        at_areas, at_sites = np.hsplit(peaks, [len(self.areas)])
        need = impact.impact_share(at_areas, self.half) * self.units
        survival = 1 - impact.impact_share(at_sites, impact.HALF_DAMAGE)
        return Scenarios(need, np.full(len(need), 1 / len(need)), hours.events, survival=survival)

    def lies_ahead(self, track: pd.DataFrame) -> bool:
        """Whether two more days on its last course would bring a harmful storm to other areas."""
        time, lat, lon, knots = (track[name].to_numpy() for name in ("time", "lat", "lon", "wind"))
        legs = np.arange(0, 49, 3) / ((time[-1] - time[-2]) / HOUR)
        east = (lon[-1] - lon[-2] + 180) % 360 - 180
        course = sphere.vectors(lat[-1] + legs * (lat[-1] - lat[-2]), lon[-1] + legs * east)
        cosine = course @ self.areas.T
        near = cosine.max(axis=0) > np.cos(wind.REACH_KM / sphere.RADIUS_KM)
        return bool(knots[-1] * wind.KNOT > impact.CALM and cosine.argmax(axis=0)[near].any())


@dataclass(frozen=True, eq=False)
class Threat:
    """`gales` is the hours from now in which they may reach each site, and `strikes` the need."""

    exposure: Exposure
    scenarios: Scenarios
    gales: Floats
    strikes: float

    @staticmethod
    def of(
        exposure: Exposure, track: pd.DataFrame, issued: pd.Timestamp, now: pd.Timestamp, seed: int
    ) -> "Threat":
        spread = variations(np.array(["forecast"]), TRACKS, seed)[0] - (0, 0, 1)
        errors = spread / (SHIFT_DEGREES, SHIFT_DEGREES, STRENGTH)
        hours = wind.hourly(with_errors(track, issued, errors))
        # The first track is the forecast line. It sets deadlines, but is no draw.
        scenarios = exposure.scenarios(hours).take(slice(1, None))
        places = np.vstack([exposure.areas, exposure.sites])
        gales = wind.hours_to_gales(hours, places, now.to_datetime64())
        at_areas, at_sites = np.hsplit(gales, [len(exposure.areas)])
        rank = (_EARLY * np.isfinite(at_sites).sum(axis=0, keepdims=True)).astype(int)
        early = np.take_along_axis(np.sort(at_sites, axis=0), rank, axis=0)[0]
        strikes, need = np.inf, scenarios.demand
        if need.any():
            strikes = np.quantile(at_areas[1:], 0.5, weights=need, method="inverted_cdf")
        return Threat(exposure, scenarios, np.minimum(early, at_sites[0]), float(strikes))

    @property
    def disasters(self) -> Mask:
        return (self.scenarios.totals >= self.exposure.least) & (self.scenarios.totals > 0)

    @property
    def area_chance(self) -> Floats:
        return (self.scenarios.demand > _LEAST_SHARE * self.exposure.units).mean(axis=0)

    @property
    def lost(self) -> Floats:
        """Tracks × sites: the share of stock that is destroyed."""
        return 1 - self.scenarios.stock(np.ones(len(self.gales)))
