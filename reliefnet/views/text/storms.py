"""Sentences about past disasters: where they come from, and how stock fares in them."""

from typing import cast

import numpy as np

from reliefnet.analysis.risk.disaster import Disaster
from reliefnet.analysis.risk.history import History
from reliefnet.case.case import Case
from reliefnet.case.schema.records import MODELLED
from reliefnet.design.delivery import Delivered
from reliefnet.design.headline import arrival_hours, duration
from reliefnet.i18n.wording import estimate, number, prose, term, two_digits, whole
from reliefnet.messages import Count, Late, Past, PastItems, Recorded, Waiting, tr
from reliefnet.views.text.figures import served_amount
from reliefnet.views.text.risks import NOTABLE

# The return period that is put into words.
_YEARS = 10


def origin_sentences(case: Case) -> list[str]:
    """Where the disasters come from, if reliefnet made them from records or from tracks."""
    said, table = [_storms_sentence(case)] if case.info.storms else [], case.network.scenarios
    if (model := case.info.records) and table and table.hazards is not None:
        totals = table.totals[table.hazards != MODELLED] * (case.info.people_per_unit or 1)
        span = {"since": model.since, "until": model.until, "people": round(totals.sum())}
        said.insert(0, tr(Recorded.SUMMARY, n=len(totals), **span))
    return said


def _storms_sentence(case: Case) -> str:
    """Which storms count as a disaster, and how many come in a year."""
    model, table = case.info.storms, case.network.scenarios
    assert model is not None and table is not None
    table = table.take(np.asarray(table.hazards == MODELLED)) if case.info.records else table
    span = {"since": model.since, "until": model.until, "people": estimate(model.least_people)}
    counted = (Past.COUNTED if model.anchor else Past.DISPLACED)(n=table.real.sum(), **span)
    rate = two_digits(table.yearly_rate or 0.0)
    if not model.variants:
        return tr(Past.UNVARIED, counted=counted, rate=rate)
    counts = {"scenarios": Count.SCENARIOS(n=len(table)), "disasters": Count.DISASTERS(n=rate)}
    return tr(Past.VARIED, counted=counted, n=model.variants, **counts)


def history_sentence(history: History) -> str:
    if history.inventory:
        items = history.items()
        shares = items["reached_share" if history.timed else "served_share"].round(9)
        ranked = sorted(zip(shares, items["item"], strict=True))
        (low, worst), (high, best) = ranked[0], ranked[-1]
        template = PastItems.ONE if low == high else PastItems.ALL
        return tr(template, low=low, worst=worst, high=high, best=best)
    table, invented = history.disasters, history.info.invented
    if history.timed:
        share = history.wait.share_by(hours := _named_hours(history))
        template = Recorded.INVENTED_WAIT if invented else Waiting.PAST
        return tr(template, n=len(table), share=share, time=duration(hours))
    met = int((table["shortage"] == 0).sum())
    return tr(
        Recorded.INVENTED_ANSWER if invented else Past.ANSWER,
        n=len(table),
        met=met,
        share=history.served_share,
    )


def _named_hours(history: History) -> float:
    return arrival_hours(cast(Delivered, history))  # it has all that this reads


def headline_note(history: History) -> str:
    """How far the share in `history_sentence` owes to chance, and what it leaves out."""
    if history.inventory:
        return "" if history.timed else tr(Late.NOT_COUNTED, radius=history.settings.radius)
    low, high = history.share_range(_named_hours(history) if history.timed else None) or (0, 0)
    said = [Past.RANGE(low=low, high=high)] if low < high else []
    if not history.timed and history.late_share >= NOTABLE:
        said.append(Late.BESIDES(share=history.late_share, radius=history.settings.radius))
    return prose(said)


def history_remarks(history: History) -> str:
    """More figures, whether the test is a fair one, and what a year brings."""
    said: list[object] = []
    if history.timed:
        wait = estimate(history.wait.mean_hours)
        said.append(Waiting.MEAN(wait=wait, horizon=history.routes.horizon))
    if (varied := history.served_share_with_variants) is not None and history.timed:
        hours, every = _named_hours(history), history.routes.wait(history.stock, history.scenarios)
        said.append(Waiting.WITH_VARIANTS(share=every.share_by(hours), time=duration(hours)))
    elif varied is not None:
        said.append(Past.WITH_VARIANTS(share=varied))
    return prose([*said, Past.FITTED() if history.fitted else "", years_sentence(history)])


def years_sentence(history: History) -> str:
    """What one year in ten brings. Empty if the scenarios have no yearly rate."""
    if history.short_years is None:
        return ""
    info, level = history.info, history.return_levels.set_index("years").loc[_YEARS]
    if not level["demand"]:
        return tr(Past.RARE, years=_YEARS, short=history.short_years)
    need = served_amount(info, level["demand"])
    return tr(Past.YEARS, years=_YEARS, need=need, short=history.short_years)


def disaster_sentence(disaster: Disaster) -> str:
    name, short = disaster.name, disaster.unmet
    if not disaster.need.any():
        return tr(Past.NO_NEED, name=name)
    if not short.any():
        return tr(Past.ALL_MET, name=name)
    worst = disaster.case.network.areas.names[np.argsort(-short, kind="stable")]
    areas = list(worst[: np.count_nonzero(short)])
    return tr(Past.SHORT, name=name, share=disaster.served_share + disaster.late_share, areas=areas)


def cause_sentence(disaster: Disaster) -> str:
    """What comes late, and why anyone goes short: too little stock, or stock in the wrong place."""
    said, units = [], disaster.info
    if (hours := disaster.late_hours) is not None:
        said.append(Late.SENT(stock=disaster.late_flow.sum(), hours=two_digits(hours), units=units))
    if disaster.unmet.any():
        idle, horizon = disaster.sites["unused"].sum(), disaster.routes.horizon
        said.append(
            Past.IDLE(stock=idle, horizon=horizon, units=units) if idle else Past.ALL_USED()
        )
    return prose(said)


def disaster_figures(disaster: Disaster) -> list[tuple[str, str, str]]:
    """The label, value and note of each key figure."""
    info = disaster.info
    model = None if info.records and disaster.hazard != MODELLED else info.storms

    def both(units: float) -> tuple[str, str]:
        note = info.quantity(estimate(units)) if info.people_per_unit else ""
        return served_amount(info, units), note

    def arriving(label: str, units: float, hours: float | None) -> tuple[str, str, str]:
        share = units / disaster.need.sum() if disaster.need.any() else 1.0
        note = tr("{share:percent} of need", share=share)
        if hours is not None:
            note = tr("{note}, after {hours:number} h", note=note, hours=two_digits(hours))
        return label, served_amount(info, units), note

    need = tr("In need, as modelled") if model and model.anchor else tr("Displaced, as modelled")
    late, lost = disaster.late_flow.sum(), whole(estimate(disaster.lost.sum()))
    return [
        (need if model else tr("In need"), *both(disaster.need.sum())),
        arriving(tr("Served"), disaster.received.sum(), disaster.mean_hours),
        *([arriving(tr("Late help"), late, disaster.late_hours)] if late else []),
        (tr("Going short"), *both(disaster.unmet.sum())),
        *[(tr("Stock destroyed"), number(lost), term(info.unit))]
        * (disaster.case.damage is not None),
    ]
