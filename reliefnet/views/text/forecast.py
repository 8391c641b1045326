"""Write the sentences, key numbers and tables on a cyclone forecast and the advised transfers."""

from datetime import UTC, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from babel.core import get_global
from babel.dates import format_datetime

from reliefnet.analysis.forecast.moves import after, carried
from reliefnet.analysis.forecast.outlook import LOADING_HOURS, OLD_HOURS, Forecast
from reliefnet.analysis.forecast.threat import HOUR
from reliefnet.files.advisories import utc_now
from reliefnet.hazard.labels import STORM
from reliefnet.i18n.languages import locale_name
from reliefnet.i18n.wording import (
    aside,
    labelled,
    large,
    listing,
    local,
    modelled,
    number,
    percent,
    pgettext,
    prose,
    two_digits,
)
from reliefnet.messages import Ahead, Answer, Message, tr

_FIRST_FEW = 3
# A site that keeps less than this share of its stock is said to be emptied.
_EMPTY = 0.1
# A smaller rise in the share of need met may not show in two digits.
_LEAST_RISE = 0.01


def title(found: Forecast) -> str:
    name = pgettext(STORM, found.advisory.name) if found.advisory.name else tr("Storm")
    name = name if found.real is None else aside(name, tr("rehearsal"))
    return labelled(name, aside(when(found, found.now, year=True), zone(found)))


def zone(found: Forecast) -> timezone:
    """Of the country's time zones, the one nearest to the sun where the need is."""
    need, lon = found.threat.scenarios.mean, found.case.network.areas.lon
    names = get_global("territory_zones").get(found.threat.exposure.country, ["UTC"])
    offsets = [found.now.tz_localize(UTC).astimezone(ZoneInfo(name)).utcoffset() for name in names]
    sun = lon[need.argmax()] / 15
    offset = min(offsets, key=lambda offset: abs((offset / HOUR - sun + 12) % 24 - 12))
    return timezone(
        offset, str(timezone(offset)).removesuffix(":00").replace("+0", "+").replace("-0", "-")
    )


def when(found: Forecast, time: str | pd.Timestamp, year: bool = False) -> str:
    """A time of UTC, on the local clock."""
    pattern = pgettext("date pattern", "EEE d MMM HH:mm")
    pattern = pgettext("date pattern", "d MMM y HH:mm") if year else pattern
    moment = pd.to_datetime(time, utc=True).to_pydatetime().astimezone(zone(found))
    return format_datetime(moment, pattern, locale=locale_name())


@modelled()
def answer(found: Forecast) -> str:
    last = found.advisory.track["time"].iloc[-1]
    if found.loads:
        first = when(found, found.moves["leave_by"].min())
        shares = _most_gained(found.before.reached, found.after.reached)
        if shares["after"] - shares["before"] >= _LEAST_RISE:
            return tr(Ahead.MOVE, n=len(found.loads), time=first, **shares)
        hours = two_digits(sum(one.gain for one in found.loads) / carried(found.held, found.loads))
        return tr(Ahead.MOVE_SOONER, n=len(found.loads), time=first, hours=hours)
    if found.now >= last:
        return tr(Ahead.OVER, time=when(found, last, year=True))
    if not found.chance_of_disaster:
        return tr(Ahead.TOO_SOON if found.cut_short else Ahead.NO_THREAT, time=when(found, last))
    if not found.held.quantity.any():
        return tr(Ahead.NO_STOCK)
    routes = (found.slack >= LOADING_HOURS) & ~np.eye(len(found.slack), dtype=bool)
    late = not routes[found.held.quantity.any(axis=0)].any() and found.threat.strikes < 24
    return tr(Ahead.TOO_LATE if late else Ahead.NOT_YET)


@modelled()
def cards(found: Forecast) -> list[tuple[str, str, str]]:
    """The key figures: label, value and note."""
    if not found.chance_of_disaster:
        return []
    each = found.case.info.people_per_unit
    low, high = (large(round(two_digits(found.need[end] * (each or 1)))) for end in ("low", "high"))
    least = _amount(found, found.threat.exposure.least)
    who = tr("People in need") if each else aside(tr("Need"), found.case.info.unit)
    shown = [
        (
            tr("Chance of a disaster"),
            chance(found.chance_of_disaster),
            tr("{amount} or more in need", amount=least),
        ),
        (who, tr("{low} to {high}", low=low, high=high), tr("on 8 tracks in 10")),
    ]
    if found.chance_needless is not None:
        needless = chance(found.chance_needless)
        shown.append(
            (tr("Chance that the moves are needless"), needless, tr("too little time saved"))
        )
    return shown


@modelled()
def remarks(found: Forecast) -> str:
    """What the first moves bring, whether they can wait, and the stock that is at risk."""
    said, moves, sites = [], found.moves, found.facilities
    if len(found.loads) > _FIRST_FEW:
        share = moves.loc[moves["rank"] == _FIRST_FEW, "cumulative_share"].iloc[0]
        said.append(tr(Ahead.FIRST_FEW, n=_FIRST_FEW, share=share))
    slack = min((found.slack[load.source, load.target] for load in found.loads), default=0.0)
    if slack >= OLD_HOURS:
        said.append(tr(Ahead.CAN_WAIT, hours=slack // 1))
    left = after(found.held, found.loads).bulk < _EMPTY * found.held.bulk
    if left.any():
        said.append(tr(Ahead.EMPTIED, sites=sites["name"][left]))
    if len(rows := sites[sites["in_danger"]].sort_values("loss_chance", ascending=False)):
        chances = map(chance, rows["loss_chance"])
        said.append(tr(Ahead.IN_DANGER, sites=[*map(aside, rows["name"], chances)]))
    return prose(said)


@modelled()
def outcome(found: Forecast) -> str:
    if not (real := found.outcome):
        return ""
    shares = _most_gained(found.before.reached, found.after.reached)
    at = [mark["hours"] for mark in found.after.reached].index(shares["hours"])
    shares |= {name: real[name]["reached"][at]["share"] for name in ("before", "after")}
    said = Ahead.OUTCOME if found.loads else Ahead.OUTCOME_UNMOVED
    return tr(said, need=_amount(found, real["need"]), **shares)


def notes(found: Forecast) -> tuple[list[Message], list[Message]]:
    """What must be read before acting, such as that the forecast is old; and the small print."""
    urgent = [note for note in found.notes if note.code in (Ahead.OLD.code, Ahead.CUT_SHORT.code)]
    rest = [note for note in found.notes if note not in urgent]
    issued = max(found.issued, found.advisory.track["time"].iloc[0])
    if found.real is None and found.now <= issued < utc_now() - OLD_HOURS * HOUR:
        urgent.insert(0, Ahead.DATED(time=when(found, issued, year=True)))
    return urgent, rest


def moves_text(found: Forecast) -> pd.DataFrame:
    """A row for each route."""
    rows = []
    for rank, lines in found.moves.groupby("rank"):
        amounts = zip(lines["quantity"], lines["item"], strict=True)
        load = listing((tr("{n} {item}", n=number(n), item=local(item)) for n, item in amounts), 99)
        one = lines.iloc[0]
        site = aside(one["site"], tr("not open yet")) if one["new_site"] else local(one["site"])
        hours = tr("{hours:g} h", hours=np.ceil(one["hours"]))
        leaves = when(found, one["leave_by"])
        rows.append((str(rank), load, local(one["source"]), site, hours, leaves))
    leave = aside(tr("Leave by"), zone(found))
    return pd.DataFrame(rows, columns=["#", tr("Move"), tr("From"), tr("To"), tr("Trip"), leave])


def track_text(found: Forecast) -> pd.DataFrame:
    """The forecast as it was understood."""
    rows = [
        (
            f"{time:%Y-%m-%d %H:%M}",
            f"{abs(y):g}°{'NS'[y < 0]} {abs(x):g}°{'EW'[x < 0]}",
            f"{wind:.0f}",
        )
        for time, y, x, wind in found.advisory.track.itertuples(index=False)
    ]
    return pd.DataFrame(rows, columns=[tr("Time (UTC)"), tr("Centre"), tr("Wind (1-minute knots)")])


def _most_gained(before: list[dict[str, float]], now: list[dict[str, float]]) -> dict[str, float]:
    """The hour by which the moves add most."""
    was, then = max(
        zip(before, now, strict=True), key=lambda two: two[1]["share"] - two[0]["share"]
    )
    return {"hours": was["hours"], "before": was["share"], "after": then["share"]}


def _amount(found: Forecast, units: float) -> str:
    info = found.case.info
    if info.people_per_unit:
        return tr(Answer.PEOPLE, n=round(two_digits(units * info.people_per_unit)))
    return info.quantity(two_digits(units))


def chance(share: float) -> str:
    """No count of tracks makes anything certain."""
    return ">99%" if share > 0.99 else "<1%" if share < 0.01 else percent(share, 0)
