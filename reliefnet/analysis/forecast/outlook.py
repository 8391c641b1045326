"""`forecast`: who is at risk from a coming storm, and what to move before it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reliefnet.analysis.forecast.moves import Load, Mover, after, hours_between_sites, tolls
from reliefnet.analysis.forecast.rehearsal import LEAD, rehearsed
from reliefnet.analysis.forecast.threat import HOUR, Exposure, Threat
from reliefnet.analysis.risk.routes import Waited
from reliefnet.analysis.stock.goal import Goal, item_settings, site_limits
from reliefnet.analysis.stock.today import evaluate
from reliefnet.arrays import Floats, Mask
from reliefnet.cache.plans import plan_for
from reliefnet.case.case import Case
from reliefnet.case.inventory import Inventory, whole
from reliefnet.design.plan import Plan
from reliefnet.design.problem import Problem
from reliefnet.errors import InputError
from reliefnet.files.advisories import Advisory, read_advisory
from reliefnet.files.typed_track import parse_time
from reliefnet.hazard import wind
from reliefnet.messages import Ahead, BadFile, Message, sentences
from reliefnet.scenarios import Scenarios
from reliefnet.settings import Settings
from reliefnet.simulation.transport import Wait, wait_of

# Trucks must be found and loaded before they can leave. A forecast is old after two more are due.
LOADING_HOURS, OLD_HOURS = 3, 12
_GROUPS, _LONGEST_HOURS = 40, 168
# Stock is in danger if one track in ten destroys a tenth of it.
_DANGER = 0.1
# An outpost holds less than this share of the stock, so many hours from any other.
_OUTPOST_SHARE, _OUTPOST_HOURS = 0.1, 12
# A site's own areas are those within so many hours that have no nearer stock.
_OWN_HOURS = 6


class Timing(Waited):
    """How soon some stock meets the need. Items are averaged by their priority."""

    def __init__(self, problem: Problem, held: Inventory, scenarios: Scenarios) -> None:
        times = problem.in_time, problem.hours, problem.horizon
        waits = [wait_of(worth, *times, scenarios) for worth in held.worth]
        weights = held.priority if held.priority.any() else None
        self._wait = replace(waits[0], flow=np.average([w.flow for w in waits], 0, weights))

    @property
    def wait(self) -> Wait:
        return self._wait

    def to_dict(self) -> dict[str, Any]:
        return {"mean_wait_hours": self.mean_wait_hours, "reached": self.reached}


@dataclass(frozen=True, eq=False)
class Forecast:
    """A forecast's threat to the stock that is `held`, and the moves that meet it.

    Errors grow from the time `issued`. `hours` is sites × sites. A rehearsal has the `real` track.
    """

    case: Case
    problem: Problem
    advisory: Advisory
    issued: pd.Timestamp
    now: pd.Timestamp
    threat: Threat
    held: Inventory
    by_item: bool
    planned: bool
    hours: Floats
    limit: float
    barred: Mask
    real: pd.DataFrame | None

    @property
    def chance_of_disaster(self) -> float:
        return float(self.threat.disasters.mean())

    @property
    def need(self) -> dict[str, float]:
        """In units of stock: the mean, and the range that holds eight tracks in ten."""
        totals = self.threat.scenarios.totals
        low, high = np.quantile(totals, [0.1, 0.9]).tolist()
        return {"mean": float(totals.mean()), "low": low, "high": high}

    @cached_property
    def slack(self) -> Floats:
        """Sites × sites: the hours from now within which a move must leave, or NaN if none goes."""
        last = (self.advisory.track["time"].iloc[-1] - self.now) / HOUR
        due = np.minimum(self.threat.gales, min(self.threat.strikes, last))
        return np.minimum(due[:, None], due) - np.where(np.isinf(self.hours), np.nan, self.hours)

    @cached_property
    def toll(self) -> Floats:
        return tolls(self.hours, self.chance_of_disaster)

    @cached_property
    def allowed(self) -> Mask:
        """The routes that beat the gales. An outpost keeps its stock, unless that is in danger."""
        held = self.held.bulk
        others = np.where((held > 0) & ~np.eye(len(held), dtype=bool), self.hours, np.inf)
        outpost = (held < _OUTPOST_SHARE * held.sum()) & (others.min(axis=1) > _OUTPOST_HOURS)
        return (self.slack >= LOADING_HOURS) & ~(outpost & (self.loss_chance < _DANGER))[:, None]

    @property
    def loss_chance(self) -> Floats:
        return (self.threat.lost >= _DANGER).mean(axis=0)

    def spare(self, scenarios: Scenarios) -> Floats:
        """Items × sites. A site keeps what its own areas may need, up to half of what it holds."""
        held, hours = self.held, self.problem.hours
        nearest = np.where(held.bulk[:, None] > 0, hours, np.inf).min(axis=0)
        own = scenarios.demand @ (hours <= np.minimum(nearest, _OWN_HOURS)).T
        need = np.outer(held.count, np.quantile(own, 1 - _DANGER, axis=0))
        return whole(held.quantity - np.minimum(need, held.quantity / 2))

    def mover(self, scenarios: Scenarios) -> Mover:
        """The search for moves that beat this forecast's gales, for these scenarios."""
        held, goal = self.held, Goal(self.problem, True, scenarios, _GROUPS)
        most = site_limits(self.problem, held.worth, self.barred) * held.count[:, None]
        room = whole((most - held.quantity).clip(0.0, held.quantity.sum(axis=1, keepdims=True)))
        return Mover(goal, held, self.toll, self.allowed, self.spare(scenarios), room, self.limit)

    @cached_property
    def loads(self) -> list[Load]:
        return self.mover(self.threat.scenarios).shortlist() if self.chance_of_disaster else []

    @cached_property
    def before(self) -> Timing:
        return Timing(self.problem, self.held, self.threat.scenarios)

    @cached_property
    def after(self) -> Timing:
        return Timing(self.problem, after(self.held, self.loads), self.threat.scenarios)

    @property
    def moves(self) -> pd.DataFrame:
        """A row for each route and item. Those of one `rank` travel together."""
        network, rows, gained = self.case.network, [], 0.0
        in_use = self.held.quantity.any(axis=0) | self.problem.must_open
        for rank, load in enumerate(self.loads, 1):
            (i, j), names = (load.source, load.target), network.sites.names
            leave_by = (self.now + self.slack[i, j] * HOUR).floor("h")
            gained += load.gain / sum(one.gain for one in self.loads)
            trip = names[i], names[j], self.hours[i, j], _iso(leave_by), not in_use[j]
            items = zip(self.held.names, load.quantity, strict=True)
            rows += [(rank, item, n, *trip, round(gained, 6)) for item, n in items if n]
        columns = "rank item quantity source site hours leave_by new_site cumulative_share"
        return pd.DataFrame(rows, columns=columns.split())

    @cached_property
    def chance_needless(self) -> float | None:
        """The share of tracks on which the moves save less waiting than their tolls."""
        if not self.loads:
            return None
        held, tracks = self.held, self.threat.scenarios
        goal, saved = Goal(self.problem, True, tracks, len(tracks)), np.zeros(len(tracks))
        for weight, was, now in zip(
            held.priority, held.worth, after(held, self.loads).worth, strict=True
        ):
            saved += weight * (goal.cut(now).at(now) - goal.cut(was).at(was)) / tracks.weights
        paid = sum(self.toll[one.source, one.target] * one.quantity for one in self.loads)
        return float((saved * self.problem.horizon < paid / held.count @ held.priority).mean())

    @property
    def areas(self) -> pd.DataFrame:
        """Each area's `chance` of being struck, and its mean `need`."""
        figures = {"chance": self.threat.area_chance, "need": self.threat.scenarios.mean}
        return pd.DataFrame({"name": self.case.network.areas.names, **figures})

    @property
    def facilities(self) -> pd.DataFrame:
        """Each site's `stock` afterwards, what it `held`, and the chance that it loses a tenth."""
        stock, held = after(self.held, self.loads), self.held
        amounts = [one.complete if self.by_item else one.quantity[0] for one in (stock, held)]
        danger = self.loss_chance
        table = pd.DataFrame({"name": self.case.network.sites.names, "stock": amounts[0]})
        table = table.assign(held=amounts[1], loss_chance=danger)
        table["in_danger"] = (danger >= _DANGER) & (held.quantity + stock.quantity).any(axis=0)
        items = [dict(zip(held.names, own, strict=True)) for own in stock.quantity.T.tolist()]
        return table.assign(items=items) if self.by_item else table

    @cached_property
    def outcome(self) -> dict[str, Any] | None:
        """For a rehearsal: the real storm's `need`, and how it was met `before` and `after`."""
        if self.real is None:
            return None
        storm = self.threat.exposure.scenarios(wind.hourly(self.real))
        stocks = {"before": self.held, "after": after(self.held, self.loads)}
        timings = {
            name: Timing(self.problem, held, storm).to_dict() for name, held in stocks.items()
        }
        return {"event": self.real["event"].iloc[0], "need": float(storm.totals[0]), **timings}

    @property
    def cut_short(self) -> bool:
        return self.real is None and self.threat.exposure.lies_ahead(self.advisory.track)

    @property
    def notes(self) -> tuple[Message, ...]:
        age = (self.now - self.issued) / HOUR
        old = (Ahead.OLD(hours=age),) if age > OLD_HOURS else ()
        rehearsal = (Ahead.REHEARSAL(),) if self.real is not None else ()
        planned = (Ahead.FROM_PLAN(),) if self.planned else ()
        short = (Ahead.CUT_SHORT(),) if self.cut_short else ()
        return *old, *short, *rehearsal, *planned, *self.advisory.notes, *self.threat.exposure.notes

    def to_dict(self) -> dict[str, Any]:
        """The figures as JSON values."""
        track = self.advisory.track.assign(time=self.advisory.track["time"].map(_iso))
        tables = {"moves": self.moves, "facilities": self.facilities, "areas": self.areas}
        tables["track"] = track
        return {
            "storm": self.advisory.name,
            "now": _iso(self.now),
            "chance_of_disaster": self.chance_of_disaster,
            "need": self.need,
            "chance_needless": self.chance_needless,
            "before": self.before.to_dict(),
            "after": self.after.to_dict(),
            **({"outcome": self.outcome} if self.outcome else {}),
            **{name: table.to_dict("records") for name, table in tables.items()},
            "warnings": list(sentences([*self.notes, Ahead.ROUGH()])),
        }


def forecast(
    case: Case,
    track: str | Path | pd.DataFrame | Advisory | None = None,
    settings: Settings | None = None,
    *,
    stock: Mapping[str, float] | Plan | None = None,
    now: str | datetime | None = None,
    move_limit: float | None = None,
    rehearse: str | None = None,
    lead: float = LEAD,
) -> Forecast:
    """Who is at risk from a coming cyclone, and what to move before its gales.

    Args:
        case: Its areas need lat and lon, and should have a population.
        track: The path or the text of a JTWC warning, an NHC forecast/advisory, an ATCF file or a
            table of time, lat, lon and wind; or that table. By default, the case's saved forecast.
        settings: The horizon, the speed, the seed, the sites that take nothing, and the plan.
        stock: The amount at each site, by name, or a plan. Default: today's, or else the plan.
        now: When the moves are decided, in UTC unless it says. By default, the track's first time.
        move_limit: The most units to move; of an inventory, the most units' worth of each item.
        rehearse: A past storm to forecast instead, such as "Haiyan 2013".
        lead: The hours before it struck at which the rehearsal starts.

    Returns:
        `chance_of_disaster`, `need`, `chance_needless`, `to_dict()`, the DataFrames `moves`,
        `facilities` and `areas`, and `before` and `after`, each with `mean_wait_hours` and
        `reached`. A rehearsal has an `outcome` too.

    Raises:
        InputError: The forecast cannot be read, the storm is unknown, or an area has no position.
    """
    case, real = case.refreshed(), None
    settings, limit = case.settings(settings), math.inf if move_limit is None else move_limit
    if not limit >= 0:
        raise InputError(Ahead.BAD_LIMIT())
    if (start := None if now is None else parse_time(str(now))) is None and now is not None:
        raise InputError(Ahead.BAD_NOW(text=str(now)))
    # A site that is ruled out of plans takes nothing, but what it holds today can still be sent.
    problem = Problem.of(case, item_settings(settings.replace(approach="soonest", closed_sites=())))
    exposure, barred = Exposure.of(case, problem), case.network.sites.named(settings.closed_sites)
    if rehearse is None:
        advisory = _advisory(case, track, start)
    elif track is None and now is None:
        advisory, real = rehearsed(case, rehearse, lead, settings.seed)
    else:
        raise InputError(Ahead.TWO_SOURCES())
    first, last = advisory.track["time"].iloc[[0, -1]]
    moment = first if start is None else pd.Timestamp(start)
    # A longer track than any forecast holds the storm's past too, and is taken to be issued now.
    issued = min(moment, first if last - first <= _LONGEST_HOURS * HOUR else last - 24 * HOUR)
    past = max((advisory.track["time"] <= issued).sum() - 1, 0)
    threat = Threat.of(exposure, advisory.track[past:], issued, moment, settings.seed)
    if stock is None and case.network.stock_today is None:
        stock = plan_for(case, settings)
    if planned := isinstance(stock, Plan):
        stock = dict(zip(stock.case.network.sites.names, stock.stock, strict=True))
    today = evaluate(case, settings.replace(samples=1), stock)
    hours = hours_between_sites(case, problem)
    held = today.by_item, today.inventory is not None, planned
    return Forecast(
        case, problem, advisory, issued, moment, threat, *held, hours, limit, barred, real
    )


def _advisory(case: Case, track: Any, now: datetime | None) -> Advisory:
    if track is None and not case.info.forecast:
        raise InputError(Ahead.NO_FORECAST())
    if track is None or isinstance(track, Advisory):
        return track or Advisory.decode(case.info.forecast or "")
    if isinstance(track, pd.DataFrame):
        track = track.to_csv(index=False)
    if isinstance(track, str) and "\n" in track:
        return read_advisory("track", track.encode(errors="replace"), now)
    try:
        return read_advisory(Path(track).name, Path(track).expanduser().read_bytes(), now)
    except OSError as error:
        raise InputError(BadFile.UNREADABLE(path=str(track), detail=error.strerror)) from None


def _iso(time: pd.Timestamp) -> str:
    return f"{time:%Y-%m-%dT%H:%M:%SZ}"
