"""Look up the shipped countries, with their towns (GeoNames) and provinces (Natural Earth)."""

import io
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.case.schema.text import plain_text
from reliefnet.errors import InputError
from reliefnet.geography import sphere
from reliefnet.geography.archive import read
from reliefnet.hazard.names import aliases, matches
from reliefnet.i18n.languages import in_english, locale_name
from reliefnet.messages import Cyclones, Starter, Template
from reliefnet.messages.values import suggestion
from reliefnet.paths import DATA

# The grid has a cell every half degree. A town is near within this many cells.
_NEARBY_CELLS = range(-3, 4)


@dataclass(frozen=True)
class Country:
    """A country or territory. `code` is its ISO 3166 alpha-2 code."""

    code: str
    name: str

    def towns(self) -> pd.DataFrame:
        """One row a town: province, landmass, name, lat, lon, town and population.

        `town` counts its own inhabitants, and `population` adds the countryside around it.
        """
        try:
            return _table(read(f"{self.code}.csv"))
        except KeyError:
            raise InputError(Starter.UNINHABITED(country=self.name)) from None

    def provinces(self, names: Iterable[str] | None = None) -> list[str]:
        """The inhabited provinces, or those with the given names, however they are typed."""
        known = sorted(set(self.towns()["province"]))
        if names is None:
            return known
        others = aliases(self.code)
        spellings = {name: [name, *others.get(name, ())] for name in known}
        return sorted({_find(name, lambda: spellings, Starter.NO_SUCH_PROVINCE) for name in names})

    def outlines(self, provinces: Iterable[str]) -> dict[str, Any] | None:
        """These provinces as GeoJSON. Some small territories have no outline."""
        collection, wanted = json.loads(read(f"{self.code}.geojson")), set(provinces)
        features = [f for f in collection["features"] if f["properties"]["name"] in wanted]
        return {**collection, "features": features} if features else None


@cache
def countries() -> dict[str, Country]:
    """Every country and territory, by name."""
    return {row.name: Country(row.code, row.name) for row in _country_table().itertuples()}


def country_name(code: str, name: str) -> str:
    """A country by its ISO code, from Unicode's CLDR; in English, or if unknown, `name`."""
    return name if in_english() else _cldr_names().get(code, name)


def country_named(name: str) -> Country:
    """Find a country by its name in any of our languages, or its ISO code. Raises `InputError`."""
    table, others = _country_table(), aliases("countries")

    def spellings() -> dict[str, list[str]]:
        cldr, rows = _cldr_names(), zip(table["name"], table["code"], table["iso3"], strict=True)
        return {n: [n, c, iso3, cldr.get(c, n), *others.get(c, ())] for n, c, iso3 in rows}

    # Most callers have the name or code from our own table, and need not wait for Babel.
    exact = table["name"][(table[["name", "code", "iso3"]] == name).any(axis=1)]
    return countries()[
        exact.iloc[0] if len(exact) else _find(name, spellings, Starter.NO_SUCH_COUNTRY)
    ]


def country_of(places: Floats, population: Floats) -> str:
    """The code of the country in which most of these people live. Places are unit vectors."""
    from scipy.spatial import KDTree

    grid = _table(read("grid.csv"))
    _, nearest = KDTree(sphere.vectors(grid["lat"], grid["lon"])).query(places)
    return str(pd.Series(population).groupby(grid["code"].to_numpy()[nearest]).sum().idxmax())


def outlines_near(lat: Floats, lon: Floats) -> list[list[dict[str, Any]]]:
    """For each country with a town near one of these points, its provinces as GeoJSON features."""
    grid, near = _table(read("grid.csv")), set()
    for row, column in set(zip((2 * lat).round(), (2 * lon).round(), strict=True)):
        near |= {(row + i) * 720 + (column + j) % 720 for i in _NEARBY_CELLS for j in _NEARBY_CELLS}
    cells = 2 * grid["lat"] * 720 + 2 * grid["lon"] % 720
    codes = sorted(set(grid["code"][cells.isin(near)]))
    return [json.loads(read(f"{code}.geojson"))["features"] for code in codes]


@cache
def _country_table() -> pd.DataFrame:
    return _table((DATA / "countries" / "countries.csv").read_bytes())


def _table(data: bytes) -> pd.DataFrame:
    # NA is Namibia.
    return pd.read_csv(io.BytesIO(data), na_filter=False, dtype={"name": str, "province": str})


def _cldr_names() -> Mapping[str, str]:
    from babel import Locale

    return Locale.parse(locale_name()).territories


def _find(name: str, spellings: Callable[[], dict[str, list[str]]], unknown: Template) -> str:
    if len(found := matches(name, spellings)) == 1:
        return found[0]
    known = spellings()
    # A reader of another language is offered the names in it, which are found in their turn.
    shown = {n: n if in_english() else next((s for s in known[n] if _local(s)), n) for n in known}
    if found:
        raise InputError(Cyclones.SEVERAL(name=name, choices=[shown[one] for one in found]))
    raise InputError(unknown(name=name, cure=suggestion(name, shown.values())))


def _local(name: str) -> bool:
    return not plain_text(name).isascii()
