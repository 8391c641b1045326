"""Find links between sheets from the values that their columns share (inclusion dependencies)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import pandas as pd

from reliefnet.case.schema.columns import ITEM_TABLES, NAMED_IN, TABLES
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
        rows = self.sheet.body(self.sheet.header_row)
        return rows[~rows.iloc[:, :1].map(str).sum(axis=1).astype(str).str.startswith("#")]

    @cached_property
    def values(self) -> dict[str, set[str]]:
        """The columns that could hold names or codes. The header of a matrix is one too."""
        values = {
            header: cells
            for header, cells in distinct(self.rows).items()
            if cells and not (is_numeric(self.rows[header]) and self._is_amount(header, cells))
        }
        return {**values, "": set(map(fold, self.rows.columns))}

    def _is_amount(self, header: str, cells: set[str]) -> bool:
        measured = any(found == [header] for found in self._numbers)
        return measured or any(
            cell.replace("-", "").replace(".", "", 1).isdigit() and "." in cell for cell in cells
        )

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


def pair_tables(
    sheets: Iterable[SheetProfile], lists: list[SheetProfile]
) -> Iterator[SheetProfile]:
    """The sheets with foreign keys into two different `lists`, as a table of distances has."""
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
            yield profile


def best_place_list(
    name: str,
    options: list[SheetProfile],
    chosen: dict[str, SheetProfile],
    names: dict[str, str],
    free: list[SheetProfile],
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
            linked = [
                h for h in among if any(p.best_overlap(profile.values[h], p.keys)[0] for p in free)
            ]
            among = linked[: max(1, len(linked) // 2)] if name == "facilities" else linked
        referring.append((profile, among))

    def score(option: tuple[SheetProfile, str]) -> tuple[float, bool, float]:
        profile, header = option
        cells, own = profile.values[header], unique_matches(TABLES[name], profile.rows)
        used = sum(other.best_overlap(cells, among)[0] for other, among in referring)
        joined = sum(other.best_overlap(cells)[0] for other in free if other is not profile)
        return round(used, 1), own.get("name") == header, joined + len(own) / 100

    def named(profile: SheetProfile) -> list[str]:
        header = unique_matches(TABLES[name], profile.rows).get("name")
        return [header] if header in profile.values else []

    pairs = [(p, header) for p in options for header in dict.fromkeys([*named(p), *p.keys])]
    best = max(pairs, key=score, default=None)
    return best if best and (name in chosen or score(best)[0]) else None


def looks_like_scenarios(
    profile: SheetProfile, areas: set[str], chosen: dict[str, SheetProfile]
) -> bool:
    """Whether a sheet has several figures for each area, where the areas have no demand."""
    if header_candidates(TABLES["areas"], chosen["areas"].rows).get("demand"):
        return False
    score, header = profile.best_overlap(areas)
    return score > 0 and (not header or header not in profile.keys)


def guess_joins(mains: dict[str, SheetProfile], free: list[SheetProfile]) -> dict[str, list[Join]]:
    """Join each `free` sheet to the table of places it overlaps most, if it adds columns."""
    found: dict[str, list[Join]] = {}
    for profile in free:
        fit = {
            n: max((profile.best_overlap(p.values[k]) for k in p.keys), default=(0, ""))
            for n, p in mains.items()
        }
        name = max(fit, key=lambda name: fit[name][0], default=None)
        if name is None or not fit[name][0] or not fit[name][1]:
            continue
        table, main, joins = TABLES[name], mains[name], found.setdefault(name, [])
        taken = {
            *header_candidates(table, main.rows),
            *(n for join in joins for n in join.source.columns),
        }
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
