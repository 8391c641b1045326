"""A draft case: extracted tables that are not yet validated, and can still be edited."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import partial
from typing import Any, Self

import pandas as pd

from reliefnet.case.case import Case
from reliefnet.case.importing.part import Part
from reliefnet.case.schema.columns import NAMED_IN, REQUIRED, TABLES
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.findings import ROW, Findings, row_ranges
from reliefnet.errors import InputError
from reliefnet.messages import Count, LeftOut, Message, Reading

# The difflib similarity above which a region that occurs once is reported as a likely misspelling.
_NEAR_REGION = 0.82


@dataclass(frozen=True)
class Draft:
    parts: dict[str, Part]
    info: CaseInfo
    outlines: dict[str, Any] | None = None
    found: Findings = field(default_factory=Findings)
    # False if some table could not be opened or found, which `found` then says.
    complete: bool = True

    @classmethod
    def of_case(cls, case: Case) -> Self:
        parts = {
            name: Part(rows.set_axis(pd.RangeIndex(2, len(rows) + 2, name=ROW)), name)
            for name, rows in case.all_tables.items()
        }
        return cls(parts, case.info, case.outlines)

    def edited(self, tables: Mapping[str, pd.DataFrame]) -> Self:
        """A copy with other rows. Blank rows go, and so does an optional table with none left."""
        parts = dict(self.parts)
        for name, rows in tables.items():
            filled = pd.DataFrame({h: each(tidy, cells) != "" for h, cells in rows.items()})
            old = parts.get(name, Part(rows.iloc[:0, :0], name))
            columns = [h for h in rows if h in old.rows or filled[h].any()]
            parts[name] = replace(old, rows=rows.loc[filled.any(axis=1), columns])
            if parts[name].rows.empty and name not in REQUIRED:
                del parts[name]
        return replace(self, parts=parts)

    def case(self) -> Case:
        """The case, or an `InputError` with every problem in the terms of the planner's files."""
        found = Findings(list(self.found.problems), list(self.found.notes))
        tables = {**dict.fromkeys(REQUIRED, pd.DataFrame()), **self._harmonised(found)}
        notes: Any = tuple(dict.fromkeys(found.notes))
        try:
            case = Case(**tables, info=self.info, outlines=self.outlines, reading_notes=notes)
        except InputError as error:
            # What seems missing may be in a file that could not be read.
            found.problems += [
                self.parts[p.table].locate(p) if p.table in self.parts else p
                for p in error.problems
                if p.row or p.table is None or self.complete
            ]
        if found.problems:
            raise InputError(list(dict.fromkeys(found.problems)))
        return case

    def _harmonised(self, found: Findings) -> dict[str, Any]:
        """The tables, with one spelling for names that differ only in case or spacing."""
        tables = {name: part.converted() for name, part in self.parts.items()}

        def column(table: str, name: str) -> Iterable[Any]:
            return tables[table][name] if name in tables.get(table, ()) else ()

        # The template has a demand column, which a case with scenarios leaves blank.
        if {"areas", "scenarios"} <= set(tables) and not any(map(tidy, column("areas", "demand"))):
            tables["areas"] = tables["areas"].drop(columns="demand", errors="ignore")
        regions = [region for table in REQUIRED for region in column(table, "region")]
        found.notes += _lookalikes(regions)
        for name, rows in tables.items():
            part = self.parts[name]
            if name in REQUIRED and "region" in rows:
                rows["region"] = respell(rows["region"], regions, part.label, found)
            if name in ("scenarios", "damage") and "scenario" in rows:
                known = list(column("scenarios", "scenario"))
                rows["scenario"] = respell(rows["scenario"], known, part.label, found)
                if name == "damage" and part.skip_unknown:
                    tables[name] = rows = _without_unknown(part, rows, "scenario", known, found)
            for key, home in NAMED_IN.items():
                if key in TABLES[name].keys and key in rows:
                    known = list(column(home, "name"))
                    rows[key] = respell(rows[key], known, part.label, found)
                    if part.skip_unknown:
                        tables[name] = rows = _without_unknown(part, rows, key, known, found)
        return tables


def respell(names: pd.Series, known: Iterable[Any], label: str, found: Findings) -> pd.Series:
    """Names in the commonest known spelling that differs from theirs only in case or spacing."""
    spelling = {fold(name): tidy(name) for name, _ in reversed(Counter(known).most_common())}
    changes = {
        name: spelling[fold(name)]
        for name in map(tidy, names.unique())
        if spelling.get(fold(name), name) != name
    }
    if not changes:
        return names
    pairs = [Reading.NAME_AS(old=old, new=new) for old, new in changes.items()]
    found.note(Reading.RESPELT(sheet=label, pairs=pairs))
    return each(lambda name: changes.get(tidy(name), name), names)


def _lookalikes(regions: list[Any]) -> list[Message]:
    """Notes on likely misspelt regions, whose places would escape a cut-off of the real one."""
    spelling = {fold(region): tidy(region) for region in regions}
    counts = Counter(fold(region) for region in regions)
    common = [region for region, n in counts.items() if n > 1]
    return [
        Reading.NEAR_REGION(rare=spelling[rare], usual=spelling[usual])
        for rare, n in counts.items()
        if n == 1 and not any(letter.isdigit() for letter in rare)
        for usual in get_close_matches(rare, common, n=1, cutoff=_NEAR_REGION)
    ]


def _without_unknown(
    part: Part, rows: pd.DataFrame, key: str, known: list[Any], found: Findings
) -> pd.DataFrame:
    unknown = ~rows[key].isin(["", *known])
    if unknown.any():
        ranges = row_ranges(rows.index[unknown])
        why = LeftOut.UNKNOWN_CELLS if part.across else partial(LeftOut.UNKNOWN_ROWS, rows=ranges)
        count, names = Count.PAIRS(n=unknown.sum()), rows.loc[unknown, key].unique()
        found.note(why(sheet=part.label, count=count, key=key, names=names))
    return rows[~unknown].copy()
