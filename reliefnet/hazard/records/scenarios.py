"""Turn records of people affected, by date and place, into a table of demand scenarios."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
from pydantic import Field

from reliefnet.arrays import Ints
from reliefnet.case.case import Case
from reliefnet.case.schema.records import (
    MODELLED,
    NOT_SUDDEN,
    UNNAMED,
    RecordModel,
    hazard_in,
    is_sudden,
)
from reliefnet.case.schema.text import fold
from reliefnet.errors import ImpossibleError, InputError
from reliefnet.files.records import Records
from reliefnet.files.tables.disasters import disaster_numbers
from reliefnet.hazard.countries import Country, country_named
from reliefnet.hazard.records.gazetteer import Gazetteer
from reliefnet.hazard.records.placing import place_people
from reliefnet.hazard.scenarios import model_storms
from reliefnet.messages import BadRecords, Common, Cyclones, Message, Recorded
from reliefnet.messages.values import Phrase
from reliefnet.settings import Frozen

# The years are cut where disasters begin to be recorded more often, if the log-likelihood ratio
# is this large and so many years are left.
_EVIDENCE, _FEWEST_YEARS = 4.0, 20
# Fewer disasters than this say little about the next one.
_FEW = 10


class RecordOptions(Frozen):
    """Which records `add_records` and `new_case` plan on. All are optional keywords."""

    hazards: tuple[str, ...] = Field(
        default=(),
        description="A hazard to plan for, such as flood, or all. Default: sudden natural ones.",
    )
    count: str | None = Field(
        default=None, description="The column that counts who needs relief. Default: the affected."
    )
    since: int | None = Field(
        default=None,
        ge=1500,
        le=2999,
        description="First year. Default: where records look complete.",
    )
    until: int | None = Field(
        default=None, ge=1500, le=2999, description="Last year. Default: the latest."
    )
    with_storms: bool = Field(
        default=False, description="Use modelled cyclones in place of the recorded ones."
    )
    matches: tuple[str, ...] = Field(
        default=(),
        description="A name in the records, and its area or province: Tamatave=Toamasina.",
    )


def _chosen(
    records: Records, places: Gazetteer, options: RecordOptions, notes: list[Message]
) -> tuple[pd.DataFrame, int, int]:
    """A country's rows of the chosen hazards and years, by `disaster` from 0, and those years."""
    years = records.rows["date"].str[:4].astype(int)
    rows = _of_country(records.rows, places.country, notes)
    rows = rows.assign(disaster=disaster_numbers(rows))
    rows = _without_sums(rows, places, notes).sort_values("people", ascending=False, kind="stable")
    # A disaster has the hazard of its largest row, and the date of its first.
    whole = rows.groupby("disaster")
    rows = rows.assign(
        hazard=whole["hazard"].transform("first"), cyclone=whole["cyclone"].transform("any")
    )
    uncounted = whole.ngroups - (rows := rows[rows["people"] > 0])["disaster"].nunique()
    notes += [Recorded.UNCOUNTED(n=uncounted, count=records.count)] * bool(uncounted)
    if rows.empty:
        raise ImpossibleError(BadRecords.NOBODY(count=records.count))
    rows["date"] = rows["disaster"].map(
        rows.sort_values("date").groupby("disaster")["date"].first()
    )
    year = rows["date"].str[:4].astype(int)
    until = options.until or int(years.max())
    starts = year[~rows["disaster"].duplicated() & (year <= until)].to_numpy()
    since = options.since or _complete_since(starts, min(int(years.min()), until), until)
    if since > until:
        raise InputError(Cyclones.YEARS_CROSSED(since=since, until=until))
    if since < years.min() or until > years.max():
        notes.append(Recorded.QUIET_YEARS(first=int(years.min()), last=int(years.max())))
    if not options.since and (early := int((starts < since).sum())):
        notes.append(Recorded.EARLY(n=early, since=since))
    wanted = _of_hazards(rows, options.hazards)
    usable = year.between(since, until) & ~(rows["cyclone"] & options.with_storms)
    others = [*map(Phrase, sorted(set(rows["hazard"][usable & ~wanted])))]
    if (rows := rows[usable & wanted]).empty:
        raise ImpossibleError(
            BadRecords.NONE(hazards=others or [Common.NONE()], since=since, until=until)
        )
    notes += [Recorded.OTHER_HAZARDS(hazards=others)] * bool(others)
    # Situation reports give one place's running total again and again.
    spots = rows[rows["place"].map(bool) | rows["lat"].notna()]
    if again := int(spots.duplicated(["disaster", "place", "lat", "lon"]).sum()):
        notes.append(Recorded.ADDED(n=again))
    return rows.assign(disaster=pd.factorize(rows["disaster"], sort=True)[0]), since, until


def with_records(case: Case, records: Records, options: RecordOptions) -> tuple[Case, list[str]]:
    """The case with the recorded disasters as its scenarios, and the names that were not found."""
    places = Gazetteer(case, _typed(options.matches))
    rows, since, until = _chosen(records, places, options, notes := list(records.notes))
    placed = place_people(rows, rows["disaster"].to_numpy(), places)
    people, areas = placed.people[:, :-1], case.network.areas.names
    outside = placed.people[:, -1].sum()
    if not people.any() or (outside and np.isclose(placed.unplaced, 1)):
        raise ImpossibleError(BadRecords.ELSEWHERE(title=case.info.title))
    if outside:
        notes.append(Recorded.OUTSIDE(people=round(outside), share=outside / placed.people.sum()))
    if places.respelled:
        pairs = [Recorded.READ_AS(name=name, place=to) for name, to in places.respelled.items()]
        notes.append(Recorded.RESPELLED(pairs=pairs))
    if "population" in case.areas and case.areas["population"].notna().all():
        most, living = people.sum(axis=1).max(), case.areas["population"].sum()
        notes += [Recorded.TOO_MANY(people=round(most))] * bool(most > living > 0)
    notes += [Recorded.UNKNOWN(names=placed.unknown)] * bool(placed.unknown)
    if (struck := int(people.any(axis=1).sum())) < _FEW and not options.with_storms:
        notes.append(Recorded.FEW(n=struck))

    disasters = rows.replace("", None).groupby("disaster")[["id", "name", "hazard", "date"]].first()
    names = _names(disasters, areas[people.argmax(axis=1)])
    events = disasters["id"].mask(disasters["id"].duplicated(keep=False)).fillna(names)
    row, area = np.nonzero(people)
    demand = people[row, area] / (case.info.people_per_unit or 1)
    scenarios = pd.DataFrame({"scenario": names.array[row], "area": areas[area], "demand": demand})
    scenarios = scenarios.assign(event=events.array[row], hazard=disasters["hazard"].array[row])
    scenarios = scenarios.assign(frequency=1 / (until - since + 1), variant=0.0)
    model = RecordModel(
        file=records.file,
        count=records.count,
        unplaced=round(placed.unplaced, 4),
        since=since,
        until=until,
    )
    kept = {
        "damage": None,
        "track": None,
        "info": case.info.replace(storms=None, records=model, invented=None),
    }
    if options.with_storms:
        case = case if case.info.storms else model_storms(case).case
        assert case.scenarios is not None
        storms = (
            case.scenarios[case.scenarios["hazard"] == MODELLED]
            if case.info.records
            else case.scenarios
        )
        storms = storms.assign(hazard=MODELLED).drop(columns="probability", errors="ignore")
        scenarios, kept = pd.concat([scenarios, storms]), {"info": case.info.replace(records=model)}
    unneeded = ["demand"] * ("demand" in case.areas and not case.areas["demand"].any())
    tables = {
        "areas": case.areas.drop(columns=unneeded),
        "scenarios": scenarios.reset_index(drop=True),
    }
    return replace(case, **tables, **kept, reading_notes=notes), placed.unknown  # type: ignore[arg-type]


def _typed(matches: tuple[str, ...]) -> dict[str, str]:
    pairs = [match.replace("＝", "=").rpartition("=") for match in matches]
    if bad := [text for text, pair in zip(matches, pairs, strict=True) if not all(pair)]:
        raise InputError(BadRecords.BAD_MATCH(text=bad[0]))
    return {name: place for name, _, place in pairs}


def _of_country(rows: pd.DataFrame, country: Country | None, notes: list[Message]) -> pd.DataFrame:
    named = {}
    for text in set(rows["country"]) - {""}:
        with suppress(InputError):  # such as a state that is no more
            named[text] = country_named(text)
    found = sorted({one.name for one in named.values()})
    if not found or (country is None and len(found) == 1):
        return rows
    if country is None:
        raise InputError(BadRecords.WHICH_COUNTRY(countries=found))
    if country.name not in found:
        raise InputError(BadRecords.OTHER_COUNTRY(country=country.name, countries=found))
    ours = rows["country"].isin(["", *(text for text in named if named[text] == country)])
    notes += [Recorded.ABROAD(n=int((~ours).sum()), country=country.name)] * (not ours.all())
    return rows[ours]


def _without_sums(rows: pd.DataFrame, places: Gazetteer, notes: list[Message]) -> pd.DataFrame:
    """Drop a row for a wider place if it only repeats the sum of the narrower ones in it."""
    own = {
        place: tuple(text for kind, text in place if kind != "code" and not places.is_country(text))
        for place in set(rows["place"])
    }
    names = [own[place] for place in rows["place"]]
    disasters, sums = rows["disaster"].to_numpy(), pd.Series(False, rows.index)
    placed = list(zip(disasters.tolist(), names, strict=True))
    around = {(number, place[:n]) for number, place in set(placed) for n in range(len(place))}
    wide = np.array([one in around for one in placed]) & (rows["people"] > 0)
    for level in reversed(range(max(map(len, names)) if wide.any() else 0)):
        groups = [disasters, pd.factorize(pd.Series([place[:level] for place in names]))[0]]
        people = rows["people"].mask(sums, 0)
        sums |= wide & (2 * people == people.groupby(groups).transform("sum")) & (people > 0)
    if sums.any():
        notes.append(Recorded.SUMS(n=int(sums.sum()), people=rows["people"][sums].sum()))
    return rows[~sums]


def _complete_since(years: Ints, first: int, last: int) -> int:
    """The latest year from which disasters are recorded clearly more often than before it.

    Binary segmentation of a Poisson process: the likeliest change of rate is tested, and again
    after each cut.
    """
    from scipy.special import xlogy

    counts = np.bincount(years - first, minlength=last - first + 1)
    before = np.arange(1, len(counts) - _FEWEST_YEARS + 1)
    early, total, after = counts.cumsum()[before - 1], counts.sum(), len(counts) - before
    late = total - early
    gain = (
        xlogy(early, early / before) + xlogy(late, late / after) - xlogy(total, total / len(counts))
    )
    gain *= late / after > early / before
    if gain.max(initial=0) < _EVIDENCE:
        return first
    cut = first + int(before[gain.argmax()])
    return _complete_since(years[years >= cut], cut, last)


def _of_hazards(rows: pd.DataFrame, names: tuple[str, ...]) -> pd.Series:
    """A name is a hazard of ours, a word of the file such as "Flash flood", or a synonym."""
    if not names or "all" in names:
        # A word that is not known may be a war or a famine, so it counts only for want of others.
        known = rows["hazard"].isin([*filter(is_sudden, set(rows["hazard"]))])
        sudden = (
            known | (rows["hazard"] == UNNAMED) if known.any() else ~rows["hazard"].isin(NOT_SUDDEN)
        )
        return sudden | bool(names) | (not sudden.any())
    wanted = pd.Series(False, rows.index)
    for name in names:
        worded = rows["disaster"].isin(rows.loc[rows["word"] == fold(name), "disaster"])
        ways = rows["hazard"] == name.lower(), worded, rows["hazard"] == hazard_in(name)
        if (found := next((way for way in ways if way.any()), None)) is None:
            raise InputError(
                BadRecords.NO_SUCH_HAZARD(name=name, hazards=sorted(set(rows["hazard"])))
            )
        wanted |= found
    return wanted


def _names(disasters: pd.DataFrame, worst_hit: np.ndarray) -> pd.Series:
    """Distinct names such as "Flood, 2022-01-17, Antananarivo"."""
    name, hazard = disasters["name"].fillna("").astype(str), disasters["hazard"].str.capitalize()
    what = name.where(name.map(hazard_in) != "", hazard + (", " + name).where(name != "", ""))
    names = what + ", " + disasters["date"] + ", " + worst_hit
    earlier = names.groupby(names.map(fold)).cumcount()
    return names.mask(earlier > 0, names + " (" + (earlier + 1).astype(str) + ")")
