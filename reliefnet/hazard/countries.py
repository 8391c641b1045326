"""Look up the shipped countries, with their towns (GeoNames) and provinces (Natural Earth)."""

import io
import json
import unicodedata
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd

from reliefnet.arrays import Floats
from reliefnet.errors import InputError
from reliefnet.hazard import globe
from reliefnet.messages import Starter, Template
from reliefnet.messages.values import suggestion
from reliefnet.paths import DATA

_FOLDER = DATA / "countries"
# The grid has a cell every half degree. A town is near within this many cells.
_NEARBY_CELLS = range(-3, 4)
# Names in common use that GeoNames gives otherwise.
_ALIASES = {
    "burma": "MM",
    "cape verde": "CV",
    "cote d'ivoire": "CI",
    "czech republic": "CZ",
    "drc": "CD",
    "east timor": "TL",
    "macau": "MO",
    "palestine": "PS",
    "swaziland": "SZ",
    "turkiye": "TR",
    "uk": "GB",
    "united states of america": "US",
    "viet nam": "VN",
}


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
            return _table(_read(f"{self.code}.csv"))
        except KeyError:
            raise InputError(Starter.UNINHABITED(country=self.name)) from None

    def provinces(self, names: Iterable[str] | None = None) -> list[str]:
        """The inhabited provinces, or those with the given names, however they are typed."""
        known = sorted(set(self.towns()["province"]))
        if names is None:
            return known
        spelling = {_normalise(name): name for name in known}
        return sorted({_find(name, spelling, known, Starter.NO_SUCH_PROVINCE) for name in names})

    def outlines(self, provinces: Iterable[str]) -> dict[str, Any] | None:
        """These provinces as GeoJSON. Some small territories have no outline."""
        collection, wanted = json.loads(_read(f"{self.code}.geojson")), set(provinces)
        features = [f for f in collection["features"] if f["properties"]["name"] in wanted]
        return {**collection, "features": features} if features else None


@cache
def countries() -> dict[str, Country]:
    """Every country and territory, by name."""
    return {row.name: Country(row.code, row.name) for row in _country_table().itertuples()}


def country_named(name: str) -> Country:
    """Find a country by its English name or ISO code, or raise an `InputError`."""
    table = _country_table().set_index("code", drop=False)
    spelling = {alias: table.loc[code, "name"] for alias, code in _ALIASES.items()}
    for column in ("code", "iso3", "name"):
        spelling |= dict(zip(map(_normalise, table[column]), table["name"], strict=True))
    return countries()[_find(name, spelling, countries(), Starter.NO_SUCH_COUNTRY)]


def country_of(places: Floats, population: Floats) -> str:
    """The code of the country in which most of these people live. Places are unit vectors."""
    from scipy.spatial import KDTree

    grid = _table(_read("grid.csv"))
    _, nearest = KDTree(globe.vectors(grid["lat"], grid["lon"])).query(places)
    return str(pd.Series(population).groupby(grid["code"].to_numpy()[nearest]).sum().idxmax())


def outlines_near(lat: Floats, lon: Floats) -> list[list[dict[str, Any]]]:
    """For each country with a town near one of these points, its provinces as GeoJSON features."""
    grid, near = _table(_read("grid.csv")), set()
    for row, column in set(zip((2 * lat).round(), (2 * lon).round(), strict=True)):
        near |= {(row + i) * 720 + (column + j) % 720 for i in _NEARBY_CELLS for j in _NEARBY_CELLS}
    cells = 2 * grid["lat"] * 720 + 2 * grid["lon"] % 720
    codes = sorted(set(grid["code"][cells.isin(near)]))
    return [json.loads(_read(f"{code}.geojson"))["features"] for code in codes]


@cache
def _country_table() -> pd.DataFrame:
    return _table((_FOLDER / "countries.csv").read_bytes())


def _read(name: str) -> bytes:
    with zipfile.ZipFile(_FOLDER / "places.zip") as archive:
        return archive.read(name)


def _table(data: bytes) -> pd.DataFrame:
    # NA is Namibia.
    return pd.read_csv(io.BytesIO(data), na_filter=False, dtype={"name": str, "province": str})


def _find(name: str, spelling: dict[str, str], known: Iterable[str], unknown: Template) -> str:
    if _normalise(name) not in spelling:
        raise InputError(unknown(name=name, cure=suggestion(name, known)))
    return spelling[_normalise(name)]


def _normalise(name: str) -> str:
    """Without accents, capitals, hyphens or a leading article."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("-", " ").replace("’", "'"))
    words = "".join(c for c in letters if not unicodedata.combining(c)).split()
    return " ".join(words).removeprefix("the ")
