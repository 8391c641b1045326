"""Localised names for a case's places, disasters, title and units.

The case itself never changes: its names stay the keys of settings, links and files.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import pandas as pd

from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.storms import StormName
from reliefnet.i18n import languages
from reliefnet.i18n.languages import current_locale, english, in_english, locale_name, naming
from reliefnet.i18n.wording import aside, labelled, pgettext, phrases, term
from reliefnet.messages import Starter, tr
from reliefnet.paths import DATA

if TYPE_CHECKING:
    Case = Any

# The gettext context of the names of storms.
STORM = "storm"
# Where files of outlines keep the name: ours, Natural Earth, geoBoundaries, OCHA and GADM.
_NAME_KEYS = ("name", "shapename", "adm2_en", "adm1_en", "name_2", "name_1")
_cache: "WeakKeyDictionary[Case, dict[str, dict[str, str]]]" = WeakKeyDictionary()


class CaseNames:
    """A case's localised names, built on first use in each language."""

    def __init__(self, case: "Case") -> None:
        self._case = case

    def local_names(self) -> Mapping[str, str]:
        known = _cache.setdefault(case := self._case, {})
        if (code := current_locale().code) not in known:
            with naming(None):
                known[code] = names_of(case.tables, case.info, case.outlines)
        return known[code]


def language(code: str, case: "Case | None" = None) -> AbstractContextManager[None]:
    """Within this block, sentences and errors read in another language: "en" or "zh".

    Given a `case`, its places are called by their `local_name`. Keys, column names and the names in
    tables never change. The choice holds for this thread only. Raises `ValueError` for a language
    that has no catalogue.
    """
    return languages.language(code, case and CaseNames(case))


def names_of(
    tables: Mapping[str, pd.DataFrame], info: CaseInfo, outlines: dict[str, Any] | None
) -> dict[str, str]:
    """The localised name of each stored name that has one."""
    places = _places(tables, outlines)
    items = tables["items"]["item"] if "items" in tables else [one.item for one in info.contents]
    keys = (("areas", "name"), ("facilities", "name"), ("scenarios", "scenario"))
    typed = [name for table, key in keys if table in tables for name in {*tables[table][key]}]
    regions = [name for table in tables.values() for name in table.get("region", ())]
    names = {name: name for name in (*typed, *regions, *items) if isinstance(name, str)}
    names |= _own_words(info, list(items)) | places
    if info.storms and info.storms.anchor:
        names[info.storms.anchor] = pgettext(STORM, info.storms.anchor)
    if info.storms and "scenarios" in tables:
        names |= _storms(tables["scenarios"]["scenario"].unique(), places)
    return names


def country_name(code: str, name: str) -> str:
    """A country by its ISO code, from Unicode's CLDR; in English, or if unknown, `name`."""
    if in_english():
        return name
    from babel import Locale

    return Locale.parse(locale_name()).territories.get(code, name)


def outline_names(properties: Mapping[str, Any] | None) -> tuple[str, str]:
    """The name and the local name of a GeoJSON feature. Either may be blank."""
    texts = {k.lower(): v.strip() for k, v in (properties or {}).items() if isinstance(v, str)}
    name = next((texts[key] for key in _NAME_KEYS if texts.get(key)), "")
    return name, texts.get("local_name") or texts.get(f"name_{current_locale().code[:2]}", "")


def _places(tables: Mapping[str, pd.DataFrame], outlines: dict[str, Any] | None) -> dict[str, str]:
    """Unique local names. An area's takes precedence over a site's, and that over an outline's."""
    found: dict[str, str] = {}
    for name, own in _pairs(tables, outlines):
        if name and own and own != name:
            found.setdefault(name, own)
    typed = {name for table in ("areas", "facilities") for name in tables[table]["name"]}
    uses = Counter([*found.values(), *(typed - set(found))])
    return {name: own if uses[own] == 1 else aside(own, name) for name, own in found.items()}


def _pairs(
    tables: Mapping[str, pd.DataFrame], outlines: dict[str, Any] | None
) -> Iterator[tuple[str, str]]:
    for table in (tables["areas"], tables["facilities"]):
        if "local_name" in table:
            yield from zip(table["name"], table["local_name"].fillna(""), strict=True)
    for feature in (outlines or {}).get("features", ()):
        yield outline_names(feature.get("properties"))


def _own_words(info: CaseInfo, items: list[str]) -> dict[str, str]:
    """The title, units, credits and items that are in the catalogue. A planner's own are not."""
    texts = [info.title, info.unit, info.currency, info.period, *info.credits]
    # A planner's own "Blankets" stay so. Items are translated where they and a credit are ours.
    if all(term(item) != item for item in items) and any(term(c) != c for c in info.credits):
        texts += items
    words = {text: term(text) for text in texts if term(text) != text}
    with english():
        is_starter = tr(Starter.TOWNS) in info.credits
    country, _, provinces = info.title.partition(": ")
    if is_starter and (code := _codes().get(country)):
        name = country_name(code, country)
        words[info.title] = labelled(name, provinces) if provinces else name
    return words


def _storms(keys: Iterable[str], places: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    from babel.dates import format_date

    for key in keys:
        if storm := StormName.decode(key):
            name, day, level, place, suffix = storm
            strength = tr("category {level}", level=level) if level else tr("tropical storm")
            parts = name and pgettext(STORM, name), format_date(day, "long", locale_name())
            yield key, phrases(filter(None, [*parts, strength, places.get(place, place)])) + suffix


def _codes() -> dict[str, str]:
    table = pd.read_csv(DATA / "countries" / "countries.csv", keep_default_na=False)
    return dict(zip(table["name"], table["code"], strict=True))
