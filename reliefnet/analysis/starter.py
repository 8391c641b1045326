"""Generate a country's sample data set, with a default budget, delivery radius and site count."""

from collections.abc import Iterable
from pathlib import Path

from reliefnet.analysis.budget.sites import fewest_sites
from reliefnet.arrays import Floats
from reliefnet.case.case import Case, with_info
from reliefnet.design.problem import Problem
from reliefnet.design.search.cover import cheapest_cover, sites_for_cover
from reliefnet.hazard.options import StormOptions
from reliefnet.hazard.records.scenarios import RecordOptions
from reliefnet.hazard.scenarios import Tracks
from reliefnet.hazard.starter import build_starter
from reliefnet.i18n.wording import two_digits
from reliefnet.settings import Settings

# The radius is the least of these at which so many sites could reach this share of the need.
_RADII_HOURS, _FEW_SITES, _REACHED = (3, 6, 12, 18, 24), 6, 0.92
# On a small island any site reaches everyone in 3 hours, and the main city might get no stock.
_ISLAND_HOURS = 1.5
# The cover is about this share of the budget, and less if keeping it would take more than that.
_COVER, _COVER_COST = 0.15, 0.6
# A site is closed if no area in its radius ever needs this share of the cover: it would be opened
# for a token amount.
_TOKEN = 0.1


def new_case(
    country: str,
    regions: Iterable[str] = (),
    options: StormOptions | None = None,
    tracks: Tracks = None,
    share: float | None = None,
    records: str | Path | None = None,
    record_options: RecordOptions | None = None,
) -> Case:
    """A starter case: areas, sites, routes, outlines and cyclones, with placeholder costs.

    Args:
        country: Its name in English or Chinese, or its ISO code.
        regions: Some of its provinces. By default, all.
        options: The years, the variants and the scale of need.
        tracks: The path of an IBTrACS CSV file, to use instead of the shipped tracks.
        share: Plan for invented disasters that leave this share of the population in need.
        records: The path of a file of recorded disasters to plan for, as for `add_records`.
        record_options: Which of those, and whether modelled cyclones stand beside them.

    Raises:
        InputError: The country or a province is unknown, or nobody lives there.
        ImpossibleError: The model finds no cyclone disaster, and there is no `share` or `records`.
    """
    made = build_starter(country, regions, options, tracks, share, None, records, record_options)
    return with_first_plan(made.case)


def with_first_plan(case: Case, budget: float | None = None) -> Case:
    """A new starter case, set to start from the first plan for this budget or for its own."""
    start = case.settings().replace(approach="soonest")
    start = start.replace(budget=budget or start.budget)
    problem = Problem.of(case, start)
    radius = _radius(problem.hours, problem.demand.mean)
    start = start.replace(max_sites=None, cover_by_risk=True)
    first = _with_cover(case, start.replace(radius_hours=radius))
    # Records gather most need in a few towns, and leave traces of it far and wide. A radius that
    # suits those towns would open a small site for each trace.
    longer = [hours for hours in _RADII_HOURS if hours > radius]
    if case.info.records and longer and sites_for_cover(Problem.of(case, first)) > _FEW_SITES:
        first = _with_cover(case, start.replace(radius_hours=longer[0]))
    return with_info(case, start=first.replace(max_sites=fewest_sites(case, first)))


def _with_cover(case: Case, start: Settings) -> Settings:
    start = start.replace(cover=(cover := _cover(case, start)))
    problem = Problem.of(case, start)
    most = (problem.in_radius * problem.whole_demand.high).max(axis=1)
    token = (most > 0) & (most < _TOKEN * min(cover, most.max()))
    return start.replace(closed_sites=tuple(case.network.sites.names[token]))


def _radius(hours: Floats, need: Floats) -> float:
    small = ((hours <= _ISLAND_HOURS).any(axis=0) == (hours <= _RADII_HOURS[0]).any(axis=0)).all()
    for radius in (_ISLAND_HOURS, *_RADII_HOURS) if small else _RADII_HOURS:
        reach, unreached = hours <= radius, need
        for _ in range(_FEW_SITES):
            unreached = unreached * ~reach[(reach @ unreached).argmax()]
        if unreached.sum() <= (1 - _REACHED) * need.sum():
            break
    return radius


def _cover(case: Case, start: Settings) -> float:
    """A round number of units that leaves much of the budget free."""
    budget = min(start.budget or 0.0, Problem.of(case, start).demand.high.sum())
    cover = _COVER * budget
    while True:
        cover = two_digits(cover)
        cost = cheapest_cover(Problem.of(case, start.replace(cover=cover)))[1].sum()
        if cost <= _COVER_COST * budget:
            return cover
        cover *= min(_COVER_COST * budget / cost, 0.9)
