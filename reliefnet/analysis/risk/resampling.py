"""Bootstrap confidence intervals for a plan's figures, by resampling the recorded disasters."""

import numpy as np
import pandas as pd

from reliefnet.analysis.risk.routes import Routes
from reliefnet.arrays import Floats
from reliefnet.cache.memory import memoize
from reliefnet.design.delivery import Delivered
from reliefnet.scenarios import Scenarios
from reliefnet.simulation.score import shortages

_RESAMPLES, _QUANTILES, _FEWEST_EVENTS = 2_000, (0.05, 0.95), 5
Range = tuple[float, float]


def share_range(
    stock: Delivered, hours: float | None = None, *, chance: bool = False
) -> Range | None:
    """A 90% interval of `served_share`, of the share met by some `hours`, or of the `chance`.

    The stock is held fixed. None unless the scenarios are a record of several events.
    """
    return _share_range(stock, hours, chance)


@memoize(16)
def _share_range(stock: Delivered, hours: float | None, chance: bool) -> Range | None:
    table = stock.scenarios if chance else stock.all_scenarios
    if not _is_record(table):
        return None
    if hours is not None:
        return ratio_range(met_by(hours, stock.stock, Routes.of(stock), table), table.totals, table)
    short = shortages(stock.stock, stock.usable, table)
    if chance:
        return ratio_range((short == 0) * 1.0, np.ones(len(table)), table)
    return ratio_range(table.totals - short, table.totals, table)


def met_by(hours: float, stock: Floats, routes: Routes, table: Scenarios) -> Floats:
    """For each scenario, what arrives within `hours` on average over those of its event."""
    met, event = np.zeros(len(table)), pd.factorize(np.asarray(table.events))[0]
    for number in np.unique(event[table.weights * table.totals > 0]):
        flow = routes.wait(stock, table.take(rows := event == number)).flow
        met[rows] = flow[routes.hours <= hours].sum()
    return met


def ratio_range(met: Floats, need: Floats, table: Scenarios) -> Range | None:
    """The same for the weighted sums of `met` over `need`. An event's variants stay together."""
    if not _is_record(table):
        return None
    event = pd.factorize(np.asarray(table.events))[0]
    sums = np.column_stack([np.bincount(event, table.weights * part) for part in (met, need)])
    # Sorted, so that the result depends on no name.
    sums, random = sums[np.lexsort(sums.T)], np.random.default_rng(0)
    top, bottom = np.array(
        [sums[random.integers(len(sums), size=len(sums))].sum(axis=0) for _ in range(_RESAMPLES)]
    ).T
    shares = np.divide(top, bottom, out=np.ones_like(top), where=bottom > 0)
    low, high = np.quantile(shares, _QUANTILES).round(9).clip(0, 1)
    return float(low), float(high)


def _is_record(table: Scenarios) -> bool:
    """Scenarios whose probabilities somebody chose are no sample."""
    if table.events is None or len(set(table.events)) < _FEWEST_EVENTS:
        return False
    return table.frequency is not None or bool(np.allclose(table.weights, table.weights[0]))
