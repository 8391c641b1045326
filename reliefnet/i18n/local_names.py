"""Localised names for a case's places, disasters, title and units.

The case itself never changes: its names stay the keys of settings, links and files.
"""

from collections import Counter
from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any
from weakref import WeakKeyDictionary

import pandas as pd

from reliefnet.case.case import Case
from reliefnet.case.schema.info import CaseInfo
from reliefnet.hazard.countries import countries, country_name
from reliefnet.hazard.labels import STORM, local_label
from reliefnet.i18n import languages
from reliefnet.i18n.languages import current_locale, english, naming
from reliefnet.i18n.wording import aside, labelled, pgettext, term
from reliefnet.messages import Starter, tr

# Where files of outlines keep the name: ours, Natural Earth, geoBoundaries, OCHA and GADM.
_NAME_KEYS = ("name", "shapename", "adm2_en", "adm1_en", "name_2", "name_1")
_cache: WeakKeyDictionary[Case, dict[str, dict[str, str]]] = WeakKeyDictionary()


class CaseNames:
    """A case's localised names, built on first use in each language."""

    def __init__(self, case: Case) -> None:
        self._case, self.modelled = case, case.info.modelled

    def local_names(self) -> Mapping[str, str]:
        known = _cache.setdefault(case := self._case, {})
        if (code := current_locale().code) not in known:
            with naming(None):
                known[code] = _names(case)
        return known[code]


def language(code: str, case: Case | None = None) -> AbstractContextManager[None]:
    """Within this block, sentences and errors read in another language: "en" or "zh".

    Given a `case`, its places are called by their `local_name`. Keys, column names and the names in
    tables never change. The choice holds for this thread only. Raises `ValueError` for a language
    that has no catalogue.
    """
    return languages.language(code, CaseNames(case) if case else None)


def _names(case: Case) -> dict[str, str]:
    """The localised name of each stored name that has one."""
    places, storms = _places(case), case.info.storms
    names = _own_words(case.info, [one.item for one in case.contents]) | places
    if storms and storms.anchor:
        names[storms.anchor] = pgettext(STORM, storms.anchor)
    if case.scenarios is not None and (storms or "hazard" in case.scenarios):
        hazards = set(case.scenarios.get("hazard", pd.Series()).dropna())
        names |= {hazard: term(hazard) for hazard in hazards - set(names)}
        keys = case.scenarios["scenario"].unique()
        names |= {key: own for key in keys if (own := local_label(key, places)) != key}
    return names


def outline_names(properties: Mapping[str, Any] | None) -> tuple[str, str]:
    """The name and the local name of a GeoJSON feature. Either may be blank."""
    texts = {k.lower(): v.strip() for k, v in (properties or {}).items() if isinstance(v, str)}
    name = next((texts[key] for key in _NAME_KEYS if texts.get(key)), "")
    return name, texts.get("local_name") or texts.get(f"name_{current_locale().code[:2]}", "")


def _places(case: Case) -> dict[str, str]:
    """Unique local names. An area's takes precedence over a site's, and that over an outline's."""
    pairs: list[tuple[str, str]] = []
    for table in (case.areas, case.facilities):
        if "local_name" in table:
            pairs += zip(table["name"], table["local_name"].fillna(""), strict=True)
    pairs += [outline_names(f.get("properties")) for f in (case.outlines or {}).get("features", ())]
    found = {name: own for name, own in reversed(pairs) if name and own and own != name}
    uses = Counter([*found.values(), *({*case.areas["name"], *case.facilities["name"]} - {*found})])
    return {name: own if uses[own] == 1 else aside(own, name) for name, own in found.items()}


def _own_words(info: CaseInfo, items: list[str]) -> dict[str, str]:
    """The title, units, credits and items that are in the catalogue. A planner's own are not."""
    texts = [info.title, info.unit, info.currency, info.period, *info.credits]
    # A planner's own "Blankets" stay so. Items are translated where they and a credit are ours.
    if all(term(item) != item for item in items) and any(term(c) != c for c in info.credits):
        texts += items
    words = {text: term(text) for text in texts if term(text) != text}
    with english():
        is_starter = tr(Starter.TOWNS) in info.credits
    name, _, provinces = info.title.partition(": ")
    if is_starter and (country := countries().get(name)):
        name = country_name(country.code, name)
        words[info.title] = labelled(name, provinces) if provinces else name
    return words
