"""Warn the user when the input data has placeholder costs or estimated routes, not real ones."""

from collections.abc import Iterator, Mapping

import pandas as pd

from reliefnet.case.schema.info import CaseInfo
from reliefnet.messages import Cyclones, Message, Starter

# In the sites' column `costs`. The mark is on the row, so that it goes when real costs come.
PLACEHOLDER = "placeholder"
# In the distances' column `estimate`.
BY_ROAD, BY_SEA = "road", "sea"


def stand_ins(tables: Mapping[str, pd.DataFrame], info: CaseInfo) -> Iterator[Message]:
    sites = tables["facilities"].reindex(columns=["name", "lat", "costs"])
    if (marked := sites["costs"] == PLACEHOLDER).any():
        who = [Starter.EVERY_SITE()] if marked.all() else list(sites.loc[marked, "name"])
        yield Starter.PLACEHOLDERS(sites=who)
    estimates = tables["distances"].get("estimate") if "distances" in tables else None
    if estimates is not None and estimates.isin([BY_ROAD, BY_SEA]).any():
        # Before routes had hours they were straight, and a crossing's km stood for its time.
        straight = Starter.SEA if (estimates == BY_SEA).any() else Starter.ROADS
        yield Starter.ESTIMATES() if "hours" in tables["distances"] else straight()
    if (info.storms or info.records) and info.people_per_unit is None:
        yield Cyclones.UNIT_IS_PERSON()
    if info.storms and (unplaced := list(sites.loc[sites["lat"].isna(), "name"])):
        yield Cyclones.UNHARMED(sites=unplaced)
