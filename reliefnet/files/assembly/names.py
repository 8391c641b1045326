"""Normalise the spelling of place names, and disambiguate duplicates by their region."""

from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

import pandas as pd

from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.findings import Findings
from reliefnet.messages import Message, Reading

# The difflib similarity above which a region that occurs once is reported as a likely misspelling.
_NEAR_REGION = 0.82


def add_regions_to_duplicates(rows: pd.DataFrame, label: str, found: Findings) -> None:
    """Add the region to names that are repeated in different regions."""
    if not {"name", "region"} <= set(rows):
        return
    keys = pd.DataFrame({column: each(fold, rows[column]) for column in ("name", "region")})
    regions = keys.groupby("name")["region"].transform("nunique")
    if (namesakes := (regions > 1) & keys.ne("").all(axis=1)).any():
        names = with_regions(rows["name"], rows["region"])
        rows["name"] = rows["name"].astype(object).mask(namesakes, names)
        found.note(Reading.NAMESAKES(sheet=label, names=list(names[namesakes])))


def with_regions(names: pd.Series, regions: pd.Series) -> pd.Series:
    return each(tidy, names) + " (" + each(tidy, regions) + ")"


def add_regions_to_references(
    names: pd.Series, regions: pd.Series | None, known: list[Any]
) -> pd.Series:
    """Expand references to "Name (Region)", from a column of regions or from "Name, Region"."""
    full = {fold(name) for name in known}
    unknown = ~each(fold, names).isin(full).to_numpy()
    if not unknown.any():
        return names
    options = [each(tidy, names).str.replace(r"(?:, | - | ?/ ?)([^,/]+)$", r" (\1)", regex=True)]
    if regions is not None:
        options.append(with_regions(names, regions.reindex(names.index)))
    for option in options:
        fits = unknown & each(fold, option).isin(full).to_numpy()
        names = names.astype(object).mask(fits, option.to_numpy())
    return names


def normalise_spelling(
    names: pd.Series, known: Iterable[Any], label: str, found: Findings
) -> pd.Series:
    """Replace each name by the commonest known one that differs only in case or spacing."""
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


def region_typos(regions: list[Any]) -> list[Message]:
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
    ]
