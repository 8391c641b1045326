"""Parse the hazard type and date of each row of disaster records, and group rows into events."""

import re
from datetime import date

import numpy as np
import pandas as pd

from reliefnet.case.schema.headers import header_key
from reliefnet.case.schema.records import UNNAMED, hazard_in, is_hazard, vocabulary
from reliefnet.case.schema.text import each, fold, tidy
from reliefnet.case.validation.findings import Findings
from reliefnet.files.tables.stock.dates import NO_YEAR, date_parts, shows_day_first
from reliefnet.messages import BadRecords, Recorded

# Rows of one hazard are one disaster while no more than a week passes between them, for at most a
# month: stock is not refilled sooner. Rows with one name or id may lie further apart.
_NEARBY, _NAMED, _NUMBERED = (7, 30), (30, 180), (366, 3660)
_FIRST_YEAR, _SAMPLE_ROWS = 1500, 2000
_DATE_WORD = re.compile(r"(?i)\b(date|fecha)\b|日期")
_GLIDE = re.compile(r"(?i)^[a-z]{2,3}-(\d{4}-\d{4,6})(?:-[a-z]{3})?$")


def roles_of(headers: list[str]) -> dict[str, list[str]]:
    """The headers of each kind of column in `records.toml`, the likeliest first."""
    keys = [header_key(header) for header in headers]
    roles = {
        role: [h for word in some for h, key in zip(headers, keys) if key == header_key(word)]  # noqa: B905
        for role, some in vocabulary("columns").items()
    }
    if not roles["date"] and not roles["year"]:  # as in "Date de l'événement", if it is alone
        dated = [header for header in headers if _DATE_WORD.search(header)]
        roles["date"] = dated * (len(dated) == 1)
    return roles


def roles_in(rows: pd.DataFrame) -> dict[str, list[str]]:
    """`roles_of` a table. A column of hazards is known by its cells too, whatever its header."""
    roles = roles_of(list(rows.columns))
    taken = {header for some in roles.values() for header in some}
    texts = {h: each(tidy, rows[h].head(_SAMPLE_ROWS)) for h in rows}
    # Under "Type" or "Event" may stand hazards, or something else.
    named = [h for h in (*roles["hazard"], *roles["name"]) if names_hazards(texts[h])][:1]
    shares = {h: each(hazard_in, texts[h]).ne("").mean() for h in rows if h not in taken}
    if not named and max(shares.values(), default=0) >= 0.5:
        known = [h for h in roles["hazard"] if each(hazard_in, texts[h]).any()]
        named = known or [max(shares, key=shares.__getitem__)]
    roles["hazard"] = [*named, *(header for header in roles["hazard"] if header not in named)]
    roles["name"] = [header for header in roles["name"] if header not in named]
    return roles


def names_hazards(cells: pd.Series) -> bool:
    """Whether a column such as "Event" mostly holds FLOOD and the like, rather than names."""
    filled = cells[cells != ""]
    return len(filled) > 0 and bool(each(is_hazard, filled).mean() >= 0.5)


def described(rows: pd.DataFrame, label: str, found: Findings) -> pd.DataFrame:
    """Each row's id, name, hazard, `word` for the hazard, whether it is a `cyclone`, and `date`.

    A date is as much of 2015-02-11 as is known, and "" if it cannot be read.
    """
    roles = roles_in(rows)

    def text(*headers: str) -> pd.Series:
        return each(tidy, rows[headers[0]]) if headers else pd.Series("", rows.index)

    name, word, dates = (
        text(*roles["name"]),
        text(*roles["hazard"]),
        _dates(rows, roles, label, found),
    )
    # A list may name a day's hazard only once.
    days = word.mask(word == "").groupby(dates)
    word = word.mask((word == "") & (days.transform("nunique") == 1), days.transform("first"))
    hazard = each(hazard_in, word.mask(word == "", name))
    hazard = hazard.mask(hazard == "", word.str.lower()).replace("", UNNAMED)
    hazard = hazard.mask(text(*roles["group"]) == "Technological", "accident")
    cyclone = (hazard == "storm") & (each(hazard_in, text(*roles["subtype"])) != "squall")
    # A bare "ID" numbers the rows, unless some of them share one.
    shared = [h for h in roles["row_id"] if header_key(h) == "id" and rows[h].duplicated().any()]
    ids = text(*roles["id"], *shared)
    return pd.DataFrame(
        {
            "id": ids.mask(each(is_hazard, ids) | ids.isin(["0", "-"]), ""),
            "name": name.mask(each(is_hazard, name), ""),
            "hazard": hazard.replace("squall", "storm"),
            "word": each(fold, word),
            "cyclone": cyclone | ids.str.startswith("TC-"),
            "date": dates,
        }
    )


def disaster_numbers(rows: pd.DataFrame) -> pd.Series:
    """A number for each disaster among dated, `described` rows.

    Rows go by their id, else by their name, else by hazard and nearby dates. A row with neither
    joins the nearest that has one, if those are of one hazard and date.
    """
    rows = rows.sort_values("date", kind="stable")
    day = each(lambda text: date.fromisoformat(f"{text}-01-01"[:10]).toordinal(), rows["date"])
    # A row without a day is near only to those that give the same month or year.
    vague = rows["date"].where(rows["date"].str.len() < 10, "")
    nearby = _runs(rows["hazard"] + vague, day, *_NEARBY)
    # The letters around a GLIDE number vary from row to row.
    ids = each(lambda text: _GLIDE.sub(r"\1", fold(text)), rows["id"])
    named = _runs(each(fold, rows["name"]), day, *_NAMED).where(rows["name"] != "") + len(rows)
    own = (_runs(ids, day, *_NUMBERED).where(ids != "") + 2 * len(rows)).fillna(named)
    joined = own.groupby(nearby).ffill().fillna(own.groupby(nearby).bfill())
    return joined.fillna(nearby).astype(int)


def by_disaster(
    scenarios: pd.DataFrame, rows: pd.DataFrame, label: str, found: Findings
) -> pd.DataFrame:
    """A case's scenarios, split by the dates in their sheet's `rows` if hazards name them."""
    names, roles = scenarios["scenario"], roles_of(list(rows.columns))
    if not (names_hazards(names) and (roles["date"] or roles["year"])):
        return scenarios
    dates = _dates(rows, roles, label, found)
    ids = described(rows, label, Findings())["id"].mask(lambda ids: ids == names, "")
    dated = pd.DataFrame({"id": ids, "name": "", "hazard": names, "date": dates})[dates != ""]
    if dated.empty or (numbers := disaster_numbers(dated)).nunique() <= dated["hazard"].nunique():
        return scenarios
    first = dated.loc[numbers.index].groupby(numbers).transform("first")
    own = first["hazard"] + ", " + first["date"] + (", " + first["id"]).where(first["id"] != "", "")
    found.note(Recorded.BY_DATE(sheet=label, n=own.nunique()))
    return scenarios.assign(scenario=own.reindex(names.index).fillna(names))


def _runs(keys: pd.Series, day: pd.Series, gap: int, span: int) -> pd.Series:
    """Number the runs of days with one key that have no longer `gap`, and no longer `span`."""
    latest: dict[str, tuple[int, int, int]] = {}
    numbers = np.empty(len(keys), int)
    for row, (key, now) in enumerate(zip(keys.tolist(), day.tolist(), strict=True)):
        number, first, last = latest.get(key, (row, now, now))
        if now - last > gap or now - first > span:
            number, first = row, now
        numbers[row], latest[key] = number, (number, first, now)
    return pd.Series(numbers, keys.index)


def _dates(
    rows: pd.DataFrame, roles: dict[str, list[str]], label: str, found: Findings
) -> pd.Series:
    dates = pd.Series("", rows.index)
    for header in roles["date"][:1]:
        cells = each(tidy, rows[header])
        orders = shows_day_first(set(cells.unique()))
        day_first = orders != {False}
        dates = each(lambda cell: _iso(cell, day_first), cells)  # noqa: B023
        if len(orders) != 1:
            swapped = each(lambda cell: _iso(cell, False), cells)
            unclear = cells[dates != swapped].head(1).rename(header)
            found.flag(label, unclear, [True] * len(unclear), BadRecords.DAY_OR_MONTH())
    if roles["year"]:
        parts = [rows[roles[part][0]] for part in ("year", "month", "day") if roles[part]]
        joined = each(tidy, parts[0]).str.replace(r"[,. ](?=\d{3}$)|[.,]0+$", "", regex=True)
        for part in parts[1 : 3 if roles["month"] else 1]:
            joined += "-" + each(tidy, part).str.replace(r"[.,]0+$", "", regex=True).replace(
                "", "0"
            )
        dates = dates.mask(dates == "", each(lambda cell: _iso(cell, True), joined))
    return dates


def _iso(text: str, day_first: bool) -> str:
    """Databases write 0 for a month or day that is not known."""
    year, *rest = date_parts(text, day_first) or (0,)
    if year > date.today().year and str(year) not in text:  # 98 is 1998
        year -= 100
    if not _FIRST_YEAR <= year <= date.today().year or (year == NO_YEAR and "1904" not in text):
        return ""
    known = [year, *(rest[: rest.index(0)] if 0 in rest else rest)]
    try:
        return date(*[*known, 1, 1][:3]).isoformat()[: 1 + 3 * len(known)]
    except (ValueError, OverflowError):
        return ""
