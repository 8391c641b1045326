"""Import a table of routes: "no route" markers, travel times, transport modes and OSRM's points."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from reliefnet.case.schema.columns import DISTANCES, MEASURES, NAMED_IN
from reliefnet.case.schema.headers import measure_of
from reliefnet.case.schema.qualifiers import KM_PER, tokens
from reliefnet.case.schema.text import each, fold, plain_text, tidy
from reliefnet.case.validation.findings import Findings
from reliefnet.case.validation.geography import points
from reliefnet.files.formats.sheet import RawSheet
from reliefnet.files.tables.extracted import ExtractedTable
from reliefnet.files.tables.numbers.annotations import Annotations
from reliefnet.geography.sphere import great_circle
from reliefnet.messages import Count, Reading, Routing

# What routing tools and people write where a figure is unknown, and where there is no route.
_UNKNOWN = re.compile(r"|[-–—/x×]|--|n\.?/?[ad]\.?|nan|null|none|nil|aucun|无", re.IGNORECASE)
_CLOSED = re.compile(
    r"\+?inf(inity)?|∞|-1,0+|1\.79\d*e\+308"
    r"|no.?(route|road|path)( found)?|zero.results|not.found|route.not.found|unreachable|no access"
    r"|inaccessible|impassable|impraticable|pas de route|sin (ruta|acceso)|inaccesible"
    r"|不可达|无法到达|不通",
    re.IGNORECASE,
)
# Infinity, and the largest number of some type, are at least this in any unit.
_BEYOND_ANY_ROUTE = 1e9
# A trip that is partly by water or air takes that mode, so these come first.
_MODES = {
    "air": "air plane airplane aircraft flight helicopter heli airlift avion aérien aérienne "
    "hélicoptère aire aéreo aérea vuelo helicóptero avião luft 空 飞 升",
    "sea": "sea boat ship ferry barge vessel water river canoe maritime mer bateau navire bac "
    "fluvial pirogue mar marítimo marítima barco lancha bote río navio schiff laut 海 船 水 渡",
    "road": "road truck lorry car land overland drive driving 4x4 rail train foot walk motorbike "
    "route routier camion terrestre piste carretera estrada caminhão lkw straße darat 路 车 陆",
}
# What a trip does not use, as in "road (no ferry)", and what parts its legs.
_NEGATED = re.compile(
    r"\b(no|not|non|without|avoid\w*|sans|pas de|sin|sem|ohne)[ -]((by|the|a|de) )?\w+( or \w+)?"
    r"|\w+[ -]free\b|[无不非免]\w+"
)
_LEGS = re.compile(r"[-+&/,;(>→、和加转及]|\b(?:and|then|or|by|via|par|por|et|puis|ou|y|e|und)\b")
# Beside a word that can only mean a road, these just describe it: "river road", 沿海公路.
_SURELY_ROAD = re.compile(r"road|truck|lorry|camion|piste|carretera|estrada|公路|道路|高速|车")
_SCENERY = re.compile(r"\b(sea|water|river|mer|mar|rio|air)\b|[海水空](?![路运陆])")
# A place is a routing service's point if it lies within this of where the service was asked.
_MATCH_KM = 1.0
_OFF_ROAD_KM = 5.0


def no_route(cells: pd.Series, blanks: bool = True) -> np.ndarray:
    """A mask of the cells that mean "no route", such as -1, Inf, 999999 and `blanks`."""
    codes, distinct = pd.factorize(cells.to_numpy(dtype=object), use_na_sentinel=False)
    values = pd.to_numeric(distinct, errors="coerce").astype(float)
    none = (values == -1) | (values >= _BEYOND_ANY_ROUTE)
    non_numeric = np.isnan(values)
    texts = map(tidy, distinct[non_numeric])
    none[non_numeric] = [
        bool(_CLOSED.fullmatch(t) or (blanks and _UNKNOWN.fullmatch(t))) for t in texts
    ]
    # A row of nines is a mark if it is far above the real distances.
    nines = np.isin(values, 10.0 ** np.arange(4, 10) - 1)
    longest = values[~(none | nines | non_numeric)].max(initial=0)
    return (none | (nines & (values > 2 * longest) & (longest > 0)))[codes]


def open_routes(
    rows: pd.DataFrame, headers: list[str], label: str, found: Findings
) -> pd.DataFrame:
    """The rows that have a length or a time, and are marked as no route under neither header."""
    blank = {header: no_route(rows[header]) for header in headers}
    closed = np.any([no_route(rows[header], blanks=False) for header in headers], axis=0)
    if (lacking := closed | np.all([*blank.values()], axis=0)).any():
        found.note(Reading.NO_ROUTE(sheet=label, pairs=Count.PAIRS(n=lacking.sum())))
    return rows.assign(**{h: rows[h].mask(blank[h], "") for h in headers})[~lacking]


def mode_of(cell: object) -> str:
    """road, sea or air, or else the cell as it is."""
    legs = _LEGS.split(_NEGATED.sub(" ", plain_text(tidy(cell))))
    legs = [_SCENERY.sub(" ", leg) if _SURELY_ROAD.search(leg) else leg for leg in legs]
    words = set(tokens(" ".join(legs)))
    named = (m for m, texts in _MODES.items() if words & set(tokens(texts)) - {"4", "x"})
    return next(named, "road" if fold(cell) == "4x4" else tidy(cell))


def gives_times(sheet: RawSheet) -> bool:
    """Whether a sheet of routes has travel times and no lengths, by its headers, title or name."""
    headers = sheet.headers(sheet.header_row)
    if stated := {measure_of(header) for header in headers} - {None}:
        return stated == {"hours"}
    titles = (*sheet.titles(sheet.header_row), *(name.replace("_", " ") for name in sheet.names))
    parsed = Annotations("", titles=titles).about(DISTANCES.by_name["km"], ())
    return bool(parsed.of("time", "timing")) and not parsed.of("length")


def file_by_unit(part: ExtractedTable) -> None:
    """Make each column km or hours as its unit says, whichever it was chosen for."""
    scales = {name: part.scales.pop(name) for name in MEASURES if name in part.scales}
    cells = {name: part.rows.pop(name) for name in scales}
    headers = {name: part.headers.pop(name) for name in scales if name in part.headers}
    for name, scale in scales.items():
        own = "km" if scale.unit in KM_PER else "hours" if scale.unit else scale.column.name
        if own not in part.scales:
            part.rows[own], part.scales[own] = cells[name], scale
            part.headers |= {own: headers[name]} if name in headers else {}


def add_times(part: ExtractedTable, other: ExtractedTable, found: Findings) -> None:
    """Outer-join another sheet's km or hours onto `part`, by site and area."""
    names = [name for name in (*MEASURES, "mode") if name in other.rows and name not in part.rows]
    if not all(key in p.rows for p in (part, other) for key in NAMED_IN) or not names:
        return found.note(Reading.UNUSED(name=other.label))
    ours, theirs = (
        pd.MultiIndex.from_arrays([each(fold, p.rows[key]) for key in NAMED_IN])
        for p in (part, other)
    )
    once = ~theirs.duplicated()
    rows, at = other.rows[once], theirs[once].get_indexer(ours)
    their_row = pd.Series(rows.index[at], part.rows.index)[at >= 0]
    for name in names:
        part.rows[name] = rows[name].reset_index(drop=True).reindex(at).to_numpy()
        part.joined[name] = (other.label, their_row[~their_row.index.duplicated()])
    part.scales |= {name: other.scales[name] for name in names if name in other.scales}
    part.headers |= {name: other.headers[name] for name in names if name in other.headers}
    # A pair that it repeats is added too, to be refused.
    more, last = other.rows[~(once & theirs.isin(ours))], int(max(part.rows.index, default=0))
    part.below = (last, replace(other))
    more = more[[*NAMED_IN, *names]].set_axis(more.index + last)
    keep = [*(~ours.isin(other.closed)), *(~theirs[~(once & theirs.isin(ours))].isin(part.closed))]
    part.rows = pd.concat([part.rows, more])[keep]
    on = ", ".join(NAMED_IN)
    return found.note(Reading.JOINED(sheet=other.label, names=names, main=part.label, on=on))


def name_points(
    rows: pd.DataFrame, label: str, places: Mapping[str, ExtractedTable], found: Findings
) -> pd.DataFrame:
    """A routing service's table, with the case's names for its points of "lat lon km-moved"."""
    for key, home in NAMED_IN.items():
        own = places.get(home, places.get("areas"))
        if own is None or "name" not in own.rows or rows.empty or own.rows.empty:
            continue
        names, texts = each(tidy, own.rows["name"]).to_numpy(), rows[key].unique()
        *at, moved = np.array([text.split() for text in texts], dtype=float).T
        away = great_circle(points(own.converted())[:, None], np.column_stack(at))
        # The service moves each point to the nearest road, and says how far.
        miss = np.nan_to_num(np.abs(away - moved), nan=np.inf)
        best = miss.argmin(axis=1)
        matched = miss.min(axis=1) <= _MATCH_KM + moved[best] / 100
        if not matched.any():
            found.problem(Routing.NO_MATCH(table=home), label)
        elif not matched.all():
            found.note(Routing.UNMATCHED(sheet=label, names=names[~matched]))
        if (far := matched & (moved[best] > _OFF_ROAD_KM)).any():
            found.note(Routing.OFF_ROAD(sheet=label, names=names[far], km=_OFF_ROAD_KM))
        named = pd.Series(names[matched], texts[best[matched]], dtype=object, name="name")
        rows = rows.join(named, on=key, how="inner")
        rows[key] = rows.pop("name")
    return rows.drop_duplicates(list(NAMED_IN))
