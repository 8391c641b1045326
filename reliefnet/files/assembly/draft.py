"""`Draft`: imported tables that can be edited before validation, with place names reconciled."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import partial
from typing import Any, Self

import pandas as pd

from reliefnet.case.case import Case
from reliefnet.case.schema.columns import NAMED_IN, REQUIRED, TABLES
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.findings import Findings, numbered, row_ranges
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.assembly.consistency import ConsistencyChecker
from reliefnet.files.formats.options import ReadingOptions
from reliefnet.files.tables.extracted import ExtractedTable
from reliefnet.files.tables.items import bare_names, without_duplicates, without_totals
from reliefnet.messages import BadCoordinates, Count, LeftOut, Matching, Message, Reading

_REPLACED_BY_QUESTION = (BadCoordinates.OUTLIER.code, BadCoordinates.TABLES_APART.code)
# What a site takes from the area that it stands for.
_PLACE = ("name", "local_name", "region", "lat", "lon")
# The difflib similarity above which a region that occurs once is reported as a likely misspelling.
_NEAR_REGION = 0.82
# Twin provinces differ only in such a word: Negros Oriental and Negros Occidental.
_COMPASS = re.compile(
    r"\b((north|south)?(east|west)?(ern)?|nord|norte|sud|sur|sul|o?u?este?|(ori|occid)entale?)\b"
)


@dataclass(frozen=True)
class Draft:
    parts: dict[str, ExtractedTable]
    info: CaseInfo
    outlines: dict[str, Any] | None = None
    found: Findings = field(default_factory=Findings)
    # The problems of `found` that kept a file from being opened or matched to a table or column.
    unmatched: Sequence[InputIssue] = ()
    # How to settle doubts. None takes the tables as they stand, and leaves doubts as warnings.
    options: ReadingOptions | None = None
    sites_from_areas: bool = False
    # What the planner must still choose before the tables can form a case.
    to_choose: Sequence[Message] = ()

    @classmethod
    def of_case(cls, case: Case) -> Self:
        parts = {name: ExtractedTable(numbered(t), name) for name, t in case.all_tables.items()}
        return cls(parts, case.info, case.outlines)

    def edited(self, tables: Mapping[str, pd.DataFrame]) -> Self:
        """A copy with these rows, without blank rows and optional tables left empty."""
        parts = dict(self.parts)
        for name, rows in tables.items():
            filled = pd.DataFrame({h: each(tidy, cells) != "" for h, cells in rows.items()})
            old = parts.get(name, ExtractedTable(rows.iloc[:0, :0], name))
            columns = [h for h in rows if h in old.rows or filled[h].any()]
            parts[name] = replace(old, rows=rows.loc[filled.any(axis=1), columns])
            if parts[name].rows.empty and name not in REQUIRED:
                del parts[name]
        return replace(self, parts=parts)

    @property
    def awaits_storms(self) -> bool:
        """Whether the areas have a population and a position, but there is no demand at all."""
        areas = self.parts["areas"].rows if "areas" in self.parts else pd.DataFrame()
        demand = "scenarios" in self.parts or any(map(tidy, areas.get("demand", ())))
        return not demand and {"name", "population", "lat", "lon"} <= set(areas)

    def without_demand(self) -> Self:
        """A copy for a case whose demand is yet to be made. Demand with blanks is taken as 0."""
        areas = self.parts.get("areas")
        if areas is None or all(map(tidy, areas.rows.reindex(columns=["demand"])["demand"])):
            return self
        areas = replace(areas, rows=areas.rows.assign(demand=0.0))
        steps = [step for step in self.to_choose if dict(step.values).get("names") != ("demand",)]
        return replace(self, parts={**self.parts, "areas": areas}, to_choose=steps)

    def case(self) -> Case:
        """Validate the draft. The `InputError` locates each problem in the original files."""
        found = Findings(list(self.found.problems), list(self.found.notes))
        tables = {**dict.fromkeys(REQUIRED, pd.DataFrame()), **self.tables(found)}
        notes: Any = tuple(dict.fromkeys(found.notes))
        try:
            case = Case(**tables, info=self.info, outlines=self.outlines, reading_notes=notes)
        except InputError as error:
            asked = any(getattr(p, "option", "") == "stray_places" for p in found.problems)
            # What seems missing may be in a file that could not be read.
            found.problems += [
                self.parts[p.table].locate(p) if p.table in self.parts else p
                for p in error.problems
                if (p.row or p.table is None or not self.unmatched)
                and not (self.sites_from_areas and p.table == "facilities")
                and not (asked and p.what.code in _REPLACED_BY_QUESTION)
            ]
        if found.problems and self.awaits_storms:
            found.problem(Matching.ONLY_POPULATION(), self.parts["areas"].label)
        if found.problems:
            raise InputError(list(dict.fromkeys(found.problems)))
        return case

    def tables(self, found: Findings) -> dict[str, Any]:
        """The tables in the case's units, after they have been checked against one another."""
        tables = self._normalised(found)
        if self.options is not None:
            if self.sites_from_areas:
                del tables["facilities"]
            ConsistencyChecker(tables, self.parts, self.options, found).run()
        if self.sites_from_areas:
            tables["facilities"] = _as_sites(tables["areas"])
        return tables

    def _normalised(self, found: Findings) -> dict[str, Any]:
        """The tables, with one spelling for names that differ only in case or spacing."""
        tables = {name: part.converted() for name, part in self.parts.items()}

        def column(table: str, name: str) -> Iterable[Any]:
            return tables[table][name] if name in tables.get(table, ()) else ()

        # The template has a demand column, which a case with scenarios leaves blank.
        if {"areas", "scenarios"} <= set(tables) and not any(map(tidy, column("areas", "demand"))):
            tables["areas"] = tables["areas"].drop(columns="demand", errors="ignore")
        regions = [region for table in REQUIRED for region in column(table, "region")]
        found.notes += _region_typos(regions)
        for name in (name for name in REQUIRED if "region" in tables.get(name, ())):
            rows, label = tables[name], self.parts[name].label
            rows["region"] = respell(rows["region"], regions, label, found)
            _tell_namesakes_apart(rows, label, found)
        if self.sites_from_areas:
            tables["facilities"] = _as_sites(tables["areas"])
        for name in (name for name in TABLES if name in tables and name not in REQUIRED):
            rows, part = tables[name], self.parts[name]
            if name in ("scenarios", "damage") and "scenario" in rows:
                known = list(column("scenarios", "scenario"))
                rows["scenario"] = respell(rows["scenario"], known, part.label, found)
                if name == "damage":
                    tables[name] = rows = _without_unknown(part, rows, "scenario", known, found)
            if name == "items":
                tables[name] = without_duplicates(rows, part.label, found)
            if name == "inventory" and {"facility", "item"} <= set(rows):
                items = [*column("items", "item")] or [one.item for one in self.info.contents]
                named = {"facility": [*column("facilities", "name")], "item": items}
                for key in part.across[:1] if part.across else ():
                    rows[key] = bare_names(each(tidy, rows[key]), named[key])
                rows["item"] = respell(rows["item"], items, part.label, found)
                rows = without_totals(rows, named, part.label, found)
                tables[name] = rows = _without_unknown(part, rows, "item", items, found)
            for key, home in NAMED_IN.items():
                if key in TABLES[name].keys and key in rows:
                    known = list(column(home, "name"))
                    rows[key] = _add_regions(rows[key], part.regions, known)
                    rows[key] = respell(rows[key], known, part.label, found)
                    tables[name] = rows = _without_unknown(part, rows, key, known, found)
        return tables


def _as_sites(areas: pd.DataFrame) -> pd.DataFrame:
    return areas[[column for column in areas if column in _PLACE]].copy()


def _without_unknown(
    part: ExtractedTable, rows: pd.DataFrame, key: str, known: list[Any], found: Findings
) -> pd.DataFrame:
    if not part.skip_unknown:
        return rows
    if (unknown := ~rows[key].isin(["", *known])).any():
        ranges = row_ranges(rows.index[unknown])
        why = LeftOut.UNKNOWN_CELLS if part.across else partial(LeftOut.UNKNOWN_ROWS, rows=ranges)
        count, names = Count.PAIRS(n=unknown.sum()), rows.loc[unknown, key].unique()
        found.note(why(sheet=part.label, count=count, key=key, names=names))
    return rows[~unknown].copy()


def _tell_namesakes_apart(rows: pd.DataFrame, label: str, found: Findings) -> None:
    """Add the region to names that are repeated in different regions."""
    if "name" not in rows:
        return
    keys = pd.DataFrame({column: each(fold, rows[column]) for column in ("name", "region")})
    regions = keys.groupby("name")["region"].transform("nunique")
    if (namesakes := (regions > 1) & keys.ne("").all(axis=1)).any():
        names = _with_regions(rows["name"], rows["region"])
        rows["name"] = rows["name"].astype(object).mask(namesakes, names)
        found.note(Reading.NAMESAKES(sheet=label, names=list(names[namesakes])))


def _with_regions(names: pd.Series, regions: pd.Series) -> pd.Series:
    return each(tidy, names) + " (" + each(tidy, regions) + ")"


def _add_regions(names: pd.Series, regions: pd.Series | None, known: list[Any]) -> pd.Series:
    """Expand references to "Name (Region)", from a column of regions or from "Name, Region"."""
    full = {fold(name) for name in known}
    unknown = ~each(fold, names).isin(full).to_numpy()
    if not unknown.any():
        return names
    options = [each(tidy, names).str.replace(r"(?:, | - | ?/ ?)([^,/]+)$", r" (\1)", regex=True)]
    if regions is not None:
        options.append(_with_regions(names, regions.reindex(names.index)))
    for option in options:
        fits = unknown & each(fold, option).isin(full).to_numpy()
        names = names.astype(object).mask(fits, option.to_numpy())
    return names


def respell(names: pd.Series, known: Iterable[Any], label: str, found: Findings) -> pd.Series:
    """Replace each name by the commonest known one that differs only in case or spacing."""
    spelling = {fold(name): tidy(name) for name, _ in reversed(Counter(known).most_common())}
    spelt = {name: spelling.get(fold(name), name) for name in map(tidy, names.unique())}
    changes = {old: new for old, new in spelt.items() if new != old}
    if not changes:
        return names
    pairs = [Reading.NAME_AS(old=old, new=new) for old, new in changes.items()]
    found.note(Reading.RESPELT(sheet=label, pairs=pairs))
    return each(lambda name: changes.get(tidy(name), name), names)


def _region_typos(regions: list[Any]) -> list[Message]:
    """Notes on regions that look misspelt, which would put their places in a separate region."""
    spelling = {fold(region): tidy(region) for region in regions}
    counts = Counter(fold(region) for region in regions)
    common = [region for region, n in counts.items() if n > 1]
    return [
        Reading.NEAR_REGION(rare=spelling[rare], usual=spelling[usual])
        for rare, n in counts.items()
        if n == 1 and not any(letter.isdigit() for letter in rare)
        for usual in get_close_matches(rare, common, n=1, cutoff=_NEAR_REGION)
        or ({rare.rstrip(".,;*")} - {rare}) & set(counts)
        if len({_COMPASS.sub("", spelling[name].lower()) for name in (rare, usual)}) > 1
    ]
