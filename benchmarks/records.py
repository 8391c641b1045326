"""Time 100,000 invented records of the Philippines, from the file's bytes to a case."""

import numpy as np
import pandas as pd

from benchmarks.timing import HEADER, row, timed
from reliefnet.files.records import read_records
from reliefnet.hazard.countries import country_named
from reliefnet.hazard.records.gazetteer import Gazetteer
from reliefnet.hazard.records.scenarios import RecordOptions, with_records
from reliefnet.hazard.starter import case_without_demand
from tests.record_files import desinventar

RECORDS, SAMPLE = 100_000, 2_000
# A real card has 63 fields, most of them of no use here.
_UNUSED = {f"field{n}": 0 for n in range(53)}


def rows():
    yield HEADER
    country = country_named("PH")
    case, cards = case_without_demand(country, (), False), _cards(country.towns())
    files = {
        "a list": ("list.csv", cards.to_csv(index=False).encode()),
        "a DesInventar zip": (
            "DI.zip",
            desinventar([c | _UNUSED for c in cards.to_dict("records")]),
        ),
    }
    baseline = timed(_one_by_one, case, cards.head(SAMPLE))[0] * RECORDS / SAMPLE
    for kind, file in files.items():
        spent, made = timed(
            lambda file: with_records(case, read_records(*file), RecordOptions())[0], file
        )
        assert np.isclose(5 * made.scenarios["demand"].sum(), cards["damnificados"].sum())
        yield row(f"{RECORDS:,} records in {kind}, to a case", spent, baseline)


def _cards(towns):
    """Over 40 years. One town's name in ten is misspelt, and one is unknown."""
    random = np.random.default_rng(0)
    towns = towns.sample(RECORDS, replace=True, random_state=0).reset_index(drop=True)
    days = pd.Timestamp(1985, 1, 1) + pd.to_timedelta(random.integers(14_610, size=RECORDS), "D")
    slip = random.random(RECORDS)
    names = towns["name"].mask(slip < 0.1, towns["name"] + "h")
    return pd.DataFrame(
        {
            "serial": range(RECORDS),
            "name0": towns["province"],
            "name1": names.mask(slip > 0.9, "Sitio " + names.str[::-1].str.lower()),
            "evento": random.choice(["FLOOD", "LANDSLIDE", "STORM", "EARTHQUAKE"], RECORDS),
            "fechano": days.year,
            "fechames": days.month,
            "fechadia": days.day,
            "damnificados": random.lognormal(4, 2, RECORDS).round(),
        }
    )


def _one_by_one(case, cards):
    """The placing alone, with each row looked up and added in turn."""
    places, totals = Gazetteer(case, {}), {}
    for card in cards.itertuples():
        parts = places.locate((("province", card.name0), ("", card.name1)))[0]
        people = pd.Series(parts / parts.sum() * card.damnificados).groupby(places.area).sum()
        key = card.evento, card.fechano, card.fechames
        totals[key] = totals.get(key, 0) + people
    return totals
