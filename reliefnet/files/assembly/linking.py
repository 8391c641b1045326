"""Infer foreign keys between uploaded sheets from the values that their columns share."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import pandas as pd

from reliefnet.case.schema.columns import ITEM_TABLES, NAMED_IN, REQUIRED, TABLES
from reliefnet.case.schema.qualifiers import qualifiers
from reliefnet.case.schema.text import each, fold
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.tables.columns import distinct, header_candidates, is_numeric, unique_matches
from reliefnet.files.tables.matching import guess_join
from reliefnet.files.tables.recipe import Join

# The tables that refer to each list of places, and the column in which they do.
_REFERRING = {
    "areas": ("area", "scenarios", "distances"),
    "facilities": ("facility", "distances", "damage"),
}


@dataclass(frozen=True, eq=False)
class SheetProfile:
    """The distinct values of each of a sheet's columns, for comparison with other sheets."""

    sheet: RawSheet

    @cached_property
    def rows(self) -> pd.DataFrame:
        rows = self.sheet.body()
        return rows[~rows.iloc[:, :1].map(str).sum(axis=1).astype(str).str.startswith("#")]

    @cached_property
    def values(self) -> dict[str, set[str]]:
        """The columns that could hold names or codes. The header of a matrix is one too."""
        filled = {header: cells for header, cells in distinct(self.rows).items() if cells}
        values = {h: cells for h, cells in filled.items() if not self._is_amount(h, cells)}
        return {**values, "": set(map(fold, self.rows.columns))}

    def _is_amount(self, header: str, cells: set[str]) -> bool:
        digits = (cell.replace("-", "").replace(".", "", 1) for cell in cells if "." in cell)
        numeric = is_numeric(self.rows[header])
        return numeric and ([header] in self._numbers or any(map(str.isdigit, digits)))

    @cached_property
    def _numbers(self) -> list[list[str]]:
        tables = [table for table in TABLES.values() if table.name not in ITEM_TABLES]
        found = ((t, header_candidates(t, self.rows)) for t in tables)
        return [h for t, own in found for name, h in own.items() if t.by_name[name].numeric]

    @cached_property
    def keys(self) -> list[str]:
        """Candidate keys: columns that are nearly unique, allowing for totals and duplicates."""
        return [h for h, cells in self.values.items() if h and len(cells) >= 0.9 * len(self.rows)]

    def best_overlap(
        self, names: set[str], among: Iterable[str] | None = None
    ) -> tuple[float, str]:
        """The Jaccard similarity of `names` to the column most like them, and that column."""
        best = (0.0, "")
        for header in self.values if among is None else among:
            cells = self.values.get(header, set())
            common = len(cells & names)
            if common and 2 * common >= min(len(cells), len(names)):
                best = max(best, (common / len(cells | names), header), key=lambda b: b[0])
        return best


def link_sheets(
    names: dict[str, str], chosen: dict[str, SheetProfile], free: dict[RawSheet, SheetProfile]
) -> None:
    """Move to `chosen` the `free` sheets that shared values identify, and fill in `names`."""
    lists = [p for p in (*free.values(), *(chosen[n] for n in REQUIRED if n in chosen)) if p.keys]
    if "distances" not in chosen and (found := _pair_table(free.values(), lists)):
        chosen["distances"] = free.pop(found.sheet)
    # Scenarios tell the areas from the sites. Without them, routes start from the sites.
    order = REQUIRED if "scenarios" in chosen and "facilities" not in chosen else REQUIRED[::-1]
    for name in sorted(order, key=lambda name: name not in chosen):
        if place := _best_place_list(name, chosen, names, list(free.values())):
            chosen[name], names[name] = place
            free.pop(place[0].sheet, None)
    # Where the areas have no demand, a sheet with several figures for each holds scenarios.
    areas = chosen["areas"] if "scenarios" not in chosen and "areas" in names else None
    if areas and not header_candidates(TABLES["areas"], areas.rows).get("demand"):
        for profile in free.values():
            score, header = profile.best_overlap(areas.values[names["areas"]])
            if score > 0 and header not in profile.keys and not profile.sheet.shapes:
                chosen["scenarios"] = free.pop(profile.sheet)
                break


def _pair_table(sheets: Iterable[SheetProfile], lists: list[SheetProfile]) -> SheetProfile | None:
    """The first sheet with foreign keys into two different `lists`, as distances have."""
    for profile in sheets:
        ends = {
            (other.sheet.label, header)
            for other in lists
            for key in other.keys
            for score, header in [profile.best_overlap(other.values[key])]
            if other is not profile and score >= 0.5
        }
        repeated = not profile.keys or "" in {header for _, header in ends}
        if repeated and any(a[0] != b[0] and a[1] != b[1] for a, b in combinations(ends, 2)):
            return profile
    return None


def _best_place_list(
    name: str, chosen: dict[str, SheetProfile], names: dict[str, str], free: list[SheetProfile]
) -> tuple[SheetProfile, str] | None:
    """The sheet and column whose values the other tables use for these places."""
    key, *tables = _REFERRING[name]
    rival = next(home for home in NAMED_IN.values() if home != name)
    referring = []
    for table in (table for table in tables if table in chosen):
        profile, among = chosen[table], list(chosen[table].values)
        if table == "distances" and rival in names:
            among.remove(profile.best_overlap(chosen[rival].values[names[rival]])[1] or among[-1])
        elif header := unique_matches(TABLES[table], profile.rows).get(key):
            among = [header, ""]
        elif table == "distances":
            # Of two columns of names, the first is where routes start.
            values = profile.values
            linked = [h for h in among if any(p.best_overlap(values[h], p.keys)[0] for p in free)]
            among = linked[: max(1, len(linked) // 2)] if name == "facilities" else linked
        referring.append((profile, among))

    def score(option: tuple[SheetProfile, str]) -> tuple[float, bool, float]:
        profile, header = option
        cells, own = profile.values[header], unique_matches(TABLES[name], profile.rows)
        used = sum(other.best_overlap(cells, among)[0] for other, among in referring)
        joined = sum(other.best_overlap(cells)[0] for other in free if other is not profile)
        return round(used, 1), own.get("name") == header, joined + len(own) / 100

    pairs = []
    for profile in [chosen[name]] if name in chosen else free:
        header = unique_matches(TABLES[name], profile.rows).get("name")
        named = [header] if header in profile.values else []
        pairs += [(profile, key) for key in dict.fromkeys([*named, *profile.keys])]
    best = max(pairs, key=score, default=None)
    return best if best and (name in chosen or score(best)[0]) else None


def guess_joins(mains: dict[str, SheetProfile], free: list[SheetProfile]) -> dict[str, list[Join]]:
    """Join each `free` sheet to the table of places it overlaps most, if it adds columns."""
    found: dict[str, list[Join]] = {}
    for profile in free:
        fit = {
            n: max((profile.best_overlap(p.values[k]) for k in p.keys), default=(0, ""))
            for n, p in mains.items()
        }
        name = max(fit, key=lambda name: fit[name][0], default=None)
        if name is None or not all(fit[name]):
            continue
        table, main, joins = TABLES[name], mains[name], found.setdefault(name, [])
        joined = (column for join in joins for column in join.source.columns)
        taken = {*header_candidates(table, main.rows), *joined}
        join = guess_join(table, main.rows, taken, profile.sheet, profile.sheet.header_row)
        columns, rows = join.source.columns, profile.rows
        repeated = each(fold, rows[join.key]).duplicated().any()
        figures = [h for h in rows if h != join.key and is_numeric(rows[h])]
        # A bare "Total" or "Quantity" at each site is what it holds.
        bare = len(figures) == 1 and not qualifiers(figures[0], "units").unrecognised
        if name == "facilities" and not columns and "stock" not in taken and bare:
            columns["stock"] = figures[0]
        if columns and not repeated:
            joins.append(join)
    return found
