"""Sentences about storms: where scenarios come from, and how stock fares in them."""

import numpy as np

from reliefnet.analysis.risk.history import Disaster, History
from reliefnet.case.case import Case
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.storms import are_real
from reliefnet.i18n.wording import number, prose, term
from reliefnet.messages import Answer, Count, Past, tr

# The return period that is put into words.
_YEARS = 10


def amount(info: CaseInfo, units: float) -> str:
    """Need or stock in people if the case says how many a unit serves, and else in units."""
    if info.people_per_unit is None:
        return info.quantity(_rough(info, units))
    return tr(Answer.PEOPLE, n=round(_rough(info, units * info.people_per_unit)))


def _rough(info: CaseInfo, value: float) -> float:
    """Rounded to three significant digits if the need is modelled from storms."""
    return float(f"{value:.3g}") if info.storms else value


def record_sentence(case: Case) -> str:
    """Which storms count as a disaster, and how many come in a year."""
    model, table = case.info.storms, case.network.scenarios
    assert model is not None and table is not None and table.names is not None
    span = {"since": model.since, "until": model.until, "people": model.least_people}
    counted = Past.COUNTED(n=are_real(table.names).sum(), **span)
    rate = float(f"{model.yearly_rate(len(table)):.2g}")
    if not model.variants:
        return tr(Past.UNVARIED, counted=counted, rate=rate)
    counts = {"scenarios": Count.SCENARIOS(n=len(table)), "disasters": Count.DISASTERS(n=rate)}
    return tr(Past.VARIED, counted=counted, n=model.variants, **counts)


def history_sentence(history: History) -> str:
    table = history.disasters
    met = int((table["shortage"] == 0).sum())
    answer = Past.ANSWER(n=len(table), met=met, share=history.served_share)
    if (varied := history.served_share_with_variants) is None:
        return str(answer)
    return tr(Past.WITH_VARIANTS, answer=answer, share=varied)


def history_remarks(history: History) -> str:
    """Whether the test is a fair one, and what a year brings."""
    fitted = tr(Past.FITTED) if history.fitted else ""
    return prose([fitted, years_sentence(history)])


def years_sentence(history: History) -> str:
    """What one year in ten brings. Empty if the scenarios have no yearly rate."""
    if history.short_years is None:
        return ""
    info, level = history.case.info, history.return_levels.set_index("years").loc[_YEARS]
    if not level["demand"]:
        return tr(Past.RARE, years=_YEARS, short=history.short_years)
    need = amount(info, level["demand"])
    return tr(Past.YEARS, years=_YEARS, need=need, short=history.short_years)


def disaster_sentence(disaster: Disaster) -> str:
    name, short = disaster.name, disaster.need - disaster.received
    if not disaster.need.any():
        return tr(Past.NO_NEED, name=name)
    if not short.any():
        return tr(Past.ALL_MET, name=name)
    worst = disaster.case.network.areas.names[np.argsort(-short, kind="stable")]
    areas = list(worst[: np.count_nonzero(short)])
    return tr(Past.SHORT, name=name, share=disaster.served_share, areas=areas)


def cause_sentence(disaster: Disaster) -> str:
    """Why anyone goes short: too little stock in all, or stock in the wrong place."""
    if not (disaster.need - disaster.received).any():
        return ""
    if not (idle := disaster.sites["left"].sum()):
        return tr(Past.ALL_USED)
    return tr(Past.IDLE, stock=idle, units=disaster.case.info)


def disaster_figures(disaster: Disaster) -> list[tuple[str, str, str]]:
    """The label, value and note of each key figure."""
    info, km = disaster.case.info, disaster.mean_km
    need, received = disaster.need.sum(), disaster.received.sum()
    share = disaster.served_share

    def both(units: float) -> tuple[str, str]:
        note = info.quantity(_rough(info, units)) if info.people_per_unit else ""
        return amount(info, units), note

    figures = [
        (tr("In need, as modelled") if info.storms else tr("In need"), *both(need)),
        (tr("Served"), amount(info, received), tr("{share:percent} of need", share=share)),
        (tr("Going short"), *both(need - received)),
        (tr("Stock destroyed"), number(_rough(info, disaster.lost.sum())), term(info.unit)),
    ]
    if km is not None:
        hours = tr("{hours:.1f} hours", hours=km / info.speed_kmh) if info.speed_kmh else ""
        figures.append((tr("Mean trip"), tr("{km:,.0f} km", km=km), hours))
    return figures
