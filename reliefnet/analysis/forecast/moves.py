"""Optimise stock transfers before a cyclone, minimising the wait for help over likely tracks.

    max  Σ_k priority_k (V(held_k + taken_k − sent_k) − Σ_r toll_r moved_kr)

V is the `Goal` of the shortest wait, bounded by cuts (the L-shaped method), and r is a route that
beats the gales. Routes are then struck off while that loses little, and the rest are rounded.
"""

from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR

import numpy as np

from reliefnet.analysis.stock.goal import Goal
from reliefnet.arrays import Floats, Mask
from reliefnet.case.case import Case
from reliefnet.case.inventory import Inventory
from reliefnet.case.network import USUAL_SPEED_KMH
from reliefnet.design.models.forms import Form, compiled_form
from reliefnet.design.models.highs import Cuts, Program
from reliefnet.design.models.moves import moves_model
from reliefnet.design.problem import Problem
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.i18n.wording import two_digits

MOST_ROUTES = 10
# A unit is moved only if it saves these hours and a share of its trip: over all the tracks, and if
# a disaster comes. The first sets how many alarms are false; the second stops poor long hauls.
_HANDLING_HOURS, _OF_THE_TRIP, _IN_A_DISASTER = 0.25, 0.04, 0.17
# An item is left off a load if it is less than this share of the main one.
_TRIFLE = 0.05
# A route must bring this share of the whole gain, and help a truckload of people an hour sooner.
# Where all the stock is but a few truckloads, so many hours for each unit held are enough.
_WORTHWHILE, _TRUCK_PEOPLE, _SMALL_STOCK_HOURS = 0.02, 2500.0, 0.1
# Nobody reloads a warehouse to save each unit fewer hours than this.
_LEAST_HOURS = 1.0
_GAP, _MOST_ROUNDS = 1e-3, 100
# A site this many hours from an area shares its roads.
_SAME_TOWN = 0.5


def tolls(hours: Floats, chance: float) -> Floats:
    """What moving a unit costs, in hours of waiting, at this `chance` of a disaster."""
    return _HANDLING_HOURS + max(_OF_THE_TRIP, chance * _IN_A_DISASTER) * hours


def hours_between_sites(case: Case, problem: Problem) -> Floats:
    """By the case's own routes, through the best area. Two sites far from any are estimated."""
    hours, sites = problem.hours, case.network.sites
    between = np.array([(row + hours).min(axis=1) for row in hours])
    away = (hours.min(axis=1) > _SAME_TOWN) & np.isfinite(sites.lat + sites.lon)
    if away.sum() > 1:
        places = case.facilities.loc[case.facilities["name"].isin(sites.names[away])]
        places = places[["name", "lat", "lon"]]
        network = Case(places.assign(demand=1.0), places, info=case.info).network
        estimate, pairs = (
            network.travel_hours(problem.speed_kmh or USUAL_SPEED_KMH),
            np.ix_(away, away),
        )
        between[pairs] = np.minimum(between[pairs], estimate)
    return between


@dataclass(frozen=True, eq=False)
class Load:
    """What one route carries of each item, and the hours of waiting × units that it saves."""

    source: int
    target: int
    quantity: Floats
    gain: float = 0.0


class Mover:
    """Sites × sites: the `toll`, and the routes `allowed`. Items × sites: the whole items that each
    can `spare`, and has `room` for. At most `limit` units' worth of each item is moved.
    """

    def __init__(
        self,
        goal: Goal,
        held: Inventory,
        toll: Floats,
        allowed: Mask,
        spare: Floats,
        room: Floats,
        limit: float,
    ) -> None:
        self._goal, self._held, self._room, self._limit = goal, held, room, limit
        self._spare, self._horizon = spare, goal.problem.horizon
        allowed = allowed & np.outer(self._spare.any(axis=0), room.any(axis=0))
        self.source, self.target = np.nonzero(allowed & ~np.eye(len(toll), dtype=bool))
        self._toll = toll[self.source, self.target]
        self._before = [goal.cut(worth).at(worth) for worth in held.worth]
        self._programs: dict[int, Program] = {}
        if len(self.source) and goal.need.any():
            ends, sizes = (self.source, self.target), (len(toll), len(goal.need))
            form = compiled_form(lambda: moves_model(*ends, self._toll / self._horizon, *sizes))
            items = np.flatnonzero(self._spare.any(axis=1) & (held.priority > 0)).tolist()
            self._programs = {k: self._program(form, k) for k in items}

    def best(self, routes: Mask | None = None) -> tuple[Floats, float]:
        """Items × routes in units' worth, and their gain less their tolls."""
        moved, value = np.zeros((len(self._before), len(self.source))), 0.0
        for k, program in self._programs.items():
            worth, columns = self._held.worth[k], program.columns
            total = worth.sum()
            program.set_bounds(columns["moved"], 0.0, 1.0 if routes is None else 1.0 * routes)
            for _ in range(_MOST_ROUNDS):
                point = program.relax("loss")
                moved[k] = point["moved"] * (point["moved"] > SOLVER_NOISE) * total
                cut = self._goal.cut(after := (worth + point["change"] * total).clip(min=0.0))
                gain = cut.at(after) - self._before[k]
                excess = point["gain"] - gain / total
                if excess.sum() <= max(-_GAP * point.objective, SOLVER_NOISE):
                    break
                wrong = excess > 0
                matrix = np.hstack([cut.slopes, -np.eye(len(gain))])[wrong]
                height = (cut.at(worth) - self._before[k])[wrong] / total
                program.add_cuts(
                    [Cuts(matrix, np.append(columns["change"], columns["gain"]), -height)]
                )
            value += self._held.priority[k] * (gain.sum() * self._horizon - self._toll @ moved[k])
        return moved, value

    def shortlist(self) -> list[Load]:
        """Few routes with round amounts, the most helpful first."""
        (moved, value), held = self.best(), self._held
        truck = _TRUCK_PEOPLE / (self._goal.problem.info.people_per_unit or 1.0)
        truck = min(truck, _SMALL_STOCK_HOURS * held.worth.sum(axis=1).max()) * held.priority.max()
        bar = max(_WORTHWHILE * value, truck)
        needed = np.zeros(len(self.source), bool)
        while (used := moved.any(axis=0)).sum() > MOST_ROUTES or (used & ~needed).any():
            if not len(untried := np.flatnonzero(used & ~needed)):
                bar, needed = 2 * bar, np.zeros_like(needed)
                continue
            smallest = untried[moved.sum(axis=0)[untried].argmin()]
            fewer, less = self.best(used & (np.arange(len(needed)) != smallest))
            if value - less < bar:
                moved, value = fewer, less
            else:
                needed[smallest] = True
        return self._ranked(self._rounded(moved), truck)

    def _program(self, form: Form, k: int) -> Program:
        """Its amounts are shares of all that is held of item `k`."""
        program, total = Program(form, 1.0), self._held.quantity[k].sum()
        columns, count = program.columns, self._held.count[k]
        program.set_bounds(columns["sent"], 0.0, self._spare[k] / total)
        program.set_bounds(columns["taken"], 0.0, self._room[k] / total)
        unmet = (self._goal.need - self._before[k]).clip(min=0.0) * count / total
        program.set_bounds(columns["gain"], -np.inf, np.minimum(unmet, 1.0))
        program.limit("amount", min(self._limit * count / total, 1.0))
        return program

    def _rounded(self, moved: Floats) -> list[Load]:
        """To two digits: to the nearest, or downwards where that would pass a limit."""
        spare, room, count = self._spare.copy(), self._room.copy(), self._held.count
        left, loads = self._limit * count, []
        moved = moved * (moved >= _TRIFLE * moved.max(axis=0))
        for route in np.argsort(-moved.sum(axis=0), kind="stable")[: moved.any(axis=0).sum()]:
            i, j = int(self.source[route]), int(self.target[route])
            most = np.minimum.reduce([spare[:, i], room[:, j], left])
            quantity = np.array([*map(_round_within, moved[:, route] * count, most)])
            spare[:, i] -= quantity
            room[:, j] -= quantity
            left -= quantity
            loads.append(Load(i, j, quantity))
        return loads

    def _ranked(self, loads: list[Load], least: float) -> list[Load]:
        """Each next load is the one that adds most, as long as that is `least` or more."""
        ranked: list[Load] = []
        value = self._value([])
        while loads:
            gains = [self._value([*ranked, load]) - value for load in loads]
            if (gain := max(gains)) < least:
                break
            load = loads.pop(gains.index(gain))
            if gain >= _LEAST_HOURS * carried(self._held, [load]):
                ranked.append(replace(load, gain=gain))
                value += gain
        return ranked

    def _value(self, loads: list[Load]) -> float:
        values = [self._goal.cut(worth).at(worth).sum() for worth in after(self._held, loads).worth]
        return float(self._held.priority @ values) * self._horizon


def after(held: Inventory, loads: list[Load]) -> Inventory:
    quantity = held.quantity.copy()
    for load in loads:
        quantity[:, load.source] -= load.quantity
        quantity[:, load.target] += load.quantity
    return replace(held, quantity=quantity.clip(min=0.0))


def carried(held: Inventory, loads: list[Load]) -> float:
    """In units' worth, with items weighted by their priority as gains are."""
    return float(sum(load.quantity / held.count @ held.priority for load in loads))


def _round_within(amount: float, most: float) -> float:
    return min(round(two_digits(amount), 0), two_digits(most, ROUND_FLOOR) // 1)
