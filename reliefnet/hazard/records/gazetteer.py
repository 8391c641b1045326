"""Match a disaster record's place names, codes or coordinates to the user's demand areas."""

import difflib
import re
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache

import numpy as np
import pandas as pd

from reliefnet.arrays import Floats, Ints, Mask
from reliefnet.case.case import Case
from reliefnet.case.schema.headers import header_key
from reliefnet.case.schema.records import vocabulary
from reliefnet.case.schema.text import words
from reliefnet.errors import InputError
from reliefnet.files.records import Place
from reliefnet.geography import sphere
from reliefnet.hazard.countries import Country, countries, country_of
from reliefnet.hazard.names import aliases
from reliefnet.messages import BadRecords
from reliefnet.messages.values import suggestion
from reliefnet.paths import DATA

# The lists of names in the order in which they are searched, for each kind of place asked for.
_ORDER = {
    "code": ("typed", "code"),
    "province": ("typed", "region", "province", "former", "area", "town", "part"),
    "place": ("typed", "area", "town", "region", "province", "part"),
    "": ("typed", "area", "region", "province", "town", "former", "part", "code"),
}
# A place this near to an area belongs to the case, and a point this far from all towns to none.
_NEAR_KM, _FAR_KM = 100.0, 200.0
# A case with this share of a country's people stands for all of it.
_WHOLE = 0.8
# A misspelling is this similar to the name, by difflib's ratio, and has at least so many letters.
_SIMILAR, _LETTERS = 0.84, 6
_GROUP = re.compile(r"([^;(（]*)(?:[(（]([^;)）]*)[)）]?)?")
_SEPARATOR = re.compile(r"[,/&:、，；]|\s(?:and|et|y)\s")
_COMPASS = re.compile(r"(north|south|central)?(?:ern)?(east|west)?(?:ern)?")
# Chinese runs the levels together, as in 河南省郑州市.
_HAN_LEVEL = re.compile(r"(?<=..)(省|自治区|自治州|市)(?=[\u3400-\u9fff]{2})")
_SPELLINGS = str.maketrans("ıđłøİ", "idloI", "'’")


class Gazetteer:
    """The case's areas, divided among the shipped towns of their country.

    Arrays run over those parts. `area` is each one's area, or `outside` for a town beyond the case.
    """

    def __init__(self, case: Case, typed: Mapping[str, str]) -> None:
        areas = case.areas.set_index("name", drop=False).loc[case.network.areas.names]
        self.outside, self.country = len(areas), _country(areas)
        self._nation = {*map(_key, vocabulary("places")["nation"])}
        self._nation |= {_key(self.country.name)} if self.country else set()
        self.respelled: dict[str, str] = {}
        self._names: dict[str, dict[str, list[Ints]]] = defaultdict(lambda: defaultdict(list))
        self._spelling: dict[str, str] = {}
        self._initials: dict[str, dict[str, set[str]]] = defaultdict(dict)
        self._near: dict[str, list[str]] = {}
        parts = _parts(case, areas, self.country)
        self.area, self.people = parts["area"].to_numpy(), parts["population"].to_numpy()
        self._parts, self._province = parts, pd.factorize(parts["province"])[0]
        own = areas.reset_index(drop=True).reindex(self.area).reset_index(drop=True)
        # Only in a case that has the shipped provinces is an area known to be a mere part of one.
        self._in_province = (own.get("region") == parts["province"]).to_numpy() | own["name"].isna()
        columns = {"name": "area", "local_name": "area", "region": "region"}
        columns |= {header: "code" for header in areas if "code" in header_key(header)}
        for header in own.columns.intersection(list(columns)):
            self._add(columns[header], own.groupby(header).indices.items())
        self._add("province", (provinces := parts.groupby("province").indices).items())
        self._add("town", ((name, np.array([n])) for n, name in enumerate(parts["name"])))
        if self.country:
            for name, others in aliases(self.country.code).items():
                self._add("province", ((one, provinces.get(name, ())) for one in others))
            self._add_former(_former_names().get(self.country.code, {}))
        for name, meant in typed.items():
            if (found := self._exact(_key(meant), "", None)) is None:
                cure = suggestion(meant, self._spelling.values())
                raise InputError(BadRecords.NO_SUCH_PLACE(name=meant, cure=cure))
            self._add("typed", [(name, found)])

    def locate(self, place: Place) -> tuple[Floats | None, bool, list[str]]:
        """The people of each part that a place holds, or None if none of its names is known.

        Also whether its narrowest name is known, and the unknown names that nothing stands in for.
        """
        share, known, unknown = None, False, list[str]()
        for kind, text in (level for one in place for level in _levels(*one)):
            within = None if share is None else share > 0
            if (whole := self._exact(_key(text), kind, within)) is not None:
                found, unknown = np.bincount(whole, minlength=len(self.area)) * 1.0, []
            elif kind == "code" or self.is_country(text):
                unknown = unknown or [text] * (kind == "code" and share is None)
                continue
            else:
                found, unknown = self._listed(text, kind, within)
            unknown, known = unknown * (within is None), bool(found.any())
            share = found if known else share
        return None if share is None else share * self.people, known, unknown

    def is_country(self, name: str) -> bool:
        return _key(name) in self._nation

    def at(self, lat: Floats, lon: Floats) -> Ints:
        """The area nearest to each point; `outside` beyond the case, and -1 far from any town."""
        from scipy.spatial import KDTree

        spots = self._parts.dropna(subset="area_lat")
        if spots.empty or not len(lat):
            return np.full(len(lat), -1)
        points, own = sphere.vectors(lat, lon), spots.drop_duplicates("area")
        own = own[own["area"] != self.outside]
        away, town = KDTree(sphere.vectors(spots["lat"], spots["lon"])).query(points)
        off, nearest = KDTree(sphere.vectors(own["area_lat"], own["area_lon"])).query(points)
        beyond = (spots["area"].to_numpy()[town] == self.outside) & (away < off)
        area = np.where(beyond, self.outside, own["area"].to_numpy()[nearest])
        return np.where(np.minimum(away, off) * sphere.RADIUS_KM > _FAR_KM, -1, area)

    def _add(self, kind: str, named: Iterable[tuple[str, Ints]]) -> None:
        for name, parts in named:
            if (key := _key(name)) and len(parts):
                self._names[kind][key].append(parts)
                self._spelling.setdefault(key, name)
                self._initials[key[0]][key] = set(key)
                pieces = re.split(r"-| and " if kind == "province" else r", | \(", name)
                for piece in pieces if kind == "province" else pieces[:1] * (kind != "code"):
                    if len(core := "".join(_core(piece))) > 3 and core != key:
                        self._names["part"][core].append(parts)

    def _add_former(self, names: Mapping[str, str | list[str]]) -> None:
        """A list holds the provinces into which one was split. A text is a place's new name."""
        for old, now in names.items():
            kind, wanted = ("town", "") if isinstance(now, str) else ("former", "province")
            found = [self._exact(_key(one), wanted, None) for one in np.atleast_1d(now)]
            if found := [parts for parts in found if parts is not None]:
                parts = np.unique(np.concatenate(found))
                self._add(kind, ((one.removesuffix(" province"), parts) for one in old.split(", ")))

    def _listed(self, text: str, kind: str, within: Mask | None) -> tuple[Floats, list[str]]:
        """The share of each part that a list names, as in "Andapa, Sambava (Sava); Diana region".

        A name in brackets says where those before it lie, and stands in for any that is unknown.
        No part counts twice, however often it is named.
        """
        share, unknown = np.zeros(len(self.area)), []
        for names, bracket in _GROUP.findall(text):
            wider, missed = np.zeros(len(share), bool), []
            for parts in self._each(bracket, "province", within).values():
                wider[parts] = True
            found = self._each(names, kind, wider if wider.any() else within)
            inner = np.concatenate([_NONE, *self._each(bracket, "place", within).values()])
            for name, parts in found.items():
                if not len(parts) and wider.any():
                    parts = self._find(name, "", within, ("region", "province"))
                # "Sava (Andapa, Sambava)" is the other way round.
                narrowed = name == [*found][-1] and len(inner) and np.isin(inner, parts).all()
                share[inner if narrowed else parts] = 1.0
                missed += [name] * (not len(parts))
            if wider.any():  # each unknown place counts as an average town there
                stand_in = min(len(missed) / wider.sum(), 1.0) if found else 1.0
                share = np.maximum(share, wider * stand_in)
            else:
                unknown += missed
        return share, unknown

    def _each(self, text: str, kind: str, within: Mask | None) -> dict[str, Ints]:
        """The parts of each name in a list. "Provinces" after one holds for those before it."""
        found, kinds = {}, vocabulary("places")
        for name in reversed(_SEPARATOR.split(text)):
            kind = next((k for k in ("place", "province") if set(words(name)) & {*kinds[k]}), kind)
            if not any(map(str.isalpha, _core(name))):
                continue
            parts = self._find(name, kind, within)
            if len(parts) or not self.is_country(name):
                found[name.strip(" .")] = parts
        return dict(reversed(found.items()))

    def _find(self, name: str, kind: str, within: Mask | None, only: tuple[str, ...] = ()) -> Ints:
        """By the whole name, its core, a near spelling, runs of its words, or the compass."""
        core = _core(name)
        for key in (_key(name), whole := "".join(core)):
            if (parts := self._exact(key, kind, within, only)) is not None:
                return parts
        way = "".join(word for word in core if word not in self._nation)
        if way and (sides := _COMPASS.fullmatch(way)) and within is None:
            return self._towards(*sides.groups())
        for key in self._similar(whole):
            if (parts := self._exact(key, kind, within, only)) is not None:
                self.respelled[name.strip()] = self._spelling.get(key, key)
                return parts
        found, start = [_NONE], 0
        while start < len(core):
            runs = ((end, "".join(core[start:end])) for end in range(len(core), start, -1))
            tried = ((end, self._exact(k, kind, within, only)) for end, k in runs if len(k) > 3)
            start, parts = next((one for one in tried if one[1] is not None), (start + 1, _NONE))
            found.append(parts)  # type: ignore[arg-type]
        return np.concatenate(found)

    def _exact(
        self, key: str, kind: str, within: Mask | None, only: tuple[str, ...] = ()
    ) -> Ints | None:
        """Of places with one name, the most populous `within` a wider place."""
        for names in only or _ORDER[kind]:
            choices = self._names[names].get(key, [])
            if within is not None and names != "typed":
                inside = [parts[within[parts]] for parts in choices if within[parts].any()]
                # A planner's own area is meant, whatever wider place stands beside it.
                own = [
                    one for one in choices if names == "area" and not self._in_province[one].any()
                ]
                choices = inside or own
            if choices:
                parts = max(choices, key=lambda parts: self.people[parts].sum())
                capital = names == "town" or (names == "area" and self._in_province[parts].any())
                if kind == "province" and capital:  # a province that goes by its main town
                    return np.flatnonzero(self._province == self._province[parts[0]])
                return parts
        return None

    def _similar(self, key: str) -> list[str]:
        """Near spellings with the same first letter. A number is never a slip."""
        if key not in self._near and len(key) >= _LETTERS and key.isalpha():
            letters, known = set(key), self._initials[key[0]].items()
            alike = [other for other, its in known if len(letters ^ its) <= 2]
            self._near[key] = difflib.get_close_matches(key, alike, cutoff=_SIMILAR)
        return self._near.get(key, [])

    def _towards(self, band: str | None, side: str | None) -> Ints:
        """The third of the towns that lies furthest that way, or the half for each of two ways."""
        north = self._parts["lat"].rank(pct=True)
        east = ((self._parts["lon"] - self._parts["lon"].iloc[0] + 180) % 360).rank(pct=True)
        middle = 1 - 2 * np.maximum(abs(north - 0.5), abs(east - 0.5))
        ranks = {"north": north, "south": 1 - north, "east": east, "west": 1 - east}
        ways = [ranks.get(way, middle + 0.1) for way in (band, side) if way]
        return np.flatnonzero(np.min(ways, axis=0) >= (2 / 3 if len(ways) == 1 else 1 / 2))


_NONE = np.array([], int)


def _levels(kind: str, text: str) -> Place:
    if text.isascii() or _SEPARATOR.search(text):
        return ((kind, text),)
    first, *rest = _HAN_LEVEL.sub("\\1\n", text).split("\n")
    return (kind, first), *(("", name) for name in rest)


@lru_cache(maxsize=2**16)
def _words(name: str) -> tuple[str, ...]:
    short = {"st": "saint", "ste": "sainte"}
    return tuple(short.get(word, word) for word in words(name.translate(_SPELLINGS)))


def _key(name: str) -> str:
    return "".join(_words(name))


@lru_cache(maxsize=2**16)
def _core(name: str) -> tuple[str, ...]:
    """The words of a name, without those that say what kind of place it is."""
    kinds = {
        word for kind in ("province", "place", "filler") for word in vocabulary("places")[kind]
    }
    kept = [word for word in _words(name) if word not in kinds]
    if kept and re.fullmatch("i{1,3}|iv|vi{0,3}", kept[-1]):  # as in Toamasina II
        kept.pop()
    return tuple(
        re.sub("(?<=..)(?:[省市县区州]|(?:壮族|回族|维吾尔)?自治[区州])$", "", word)
        for word in kept
    )


@cache
def _former_names() -> dict[str, dict[str, str | list[str]]]:
    return tomllib.loads((DATA / "former_names.toml").read_text("utf-8"))


def _country(areas: pd.DataFrame) -> Country | None:
    located = areas.reindex(columns=["lat", "lon"]).dropna()
    if located.empty:
        return None
    code = country_of(sphere.vectors(located["lat"], located["lon"]), np.ones(len(located)))
    return next(country for country in countries().values() if country.code == code)


def _parts(case: Case, areas: pd.DataFrame, country: Country | None) -> pd.DataFrame:
    """Each town with its `area`, and a part of its own for an area that has no town.

    A town belongs to the nearest area of its province. Together they have the area's population.
    """
    own = areas.reindex(columns=["lat", "lon", "population"]).reset_index(drop=True)
    own = own.assign(area=own.index, name="", province="")
    towns = own[:0]
    if country:
        towns = country.towns()[["province", "name", "lat", "lon", "population"]]
        km = sphere.great_circle(
            towns[["lat", "lon"]].to_numpy()[:, None], own[["lat", "lon"]].to_numpy()
        )
        km, shipped = np.nan_to_num(km, nan=np.inf), {_key(one): one for one in towns["province"]}
        nearest = zip(case.network.areas.regions, towns["province"].iloc[km.argmin(0)], strict=True)
        own["province"] = [shipped.get(_key(region), other) for region, other in nearest]
        home = towns["province"].to_numpy()[:, None] == own["province"].to_numpy()
        features = (case.outlines or {}).get("features", ())
        drawn = towns["province"].isin([(f.get("properties") or {}).get("name") for f in features])
        inside = home.any(axis=1) | (drawn if drawn.any() else km.min(axis=1) < _NEAR_KM)
        inside |= own["population"].sum() >= _WHOLE * towns["population"].sum()
        area = np.where(home | ~home.any(axis=1, keepdims=True), km, np.inf).argmin(axis=1)
        towns = towns.assign(area=np.where(inside, area, len(own)))
    parts = pd.concat([towns, own[~own["area"].isin(towns["area"])]], ignore_index=True)
    people = parts["population"].fillna(parts["population"].median()).fillna(1.0).clip(lower=1e-9)
    scale = parts["area"].map(
        own["population"].clip(lower=1e-9) / people.groupby(parts["area"]).sum()
    )
    where = {
        f"area_{axis}": parts["area"].map(own[axis]).fillna(parts[axis]) for axis in ("lat", "lon")
    }
    return parts.assign(population=people * scale.fillna(1.0), **where)
