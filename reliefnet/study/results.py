"""Average an experiment's results over its instances, and join the paper's published numbers."""

import json
from dataclasses import dataclass
from functools import cache
from typing import Self

import pandas as pd

from reliefnet.messages import StudyRun
from reliefnet.paths import DATA
from reliefnet.study.experiments import Reading, Study, TableName, Trial
from reliefnet.study.measure import Record
from reliefnet.version import __version__

STORE = DATA / "study"

# The columns of the paper's tables, in its order. Its R is the area level.
PUBLISHED = ("area_level", "open_sites", "arcs", "multi_sourced", "fill_rate", "chance")

_MISHAPS = {
    "infeasible": StudyRun.INFEASIBLE,
    "unsolved": StudyRun.UNSOLVED,
    "time_limit": StudyRun.TIME_LIMIT,
}

_KEYS = [*Trial._fields, *Reading._fields]
_FIGURES = ["budget", "cost", "z", *PUBLISHED]
_COLUMNS = [*_KEYS, "instances", *_MISHAPS, *_FIGURES, *(f"{name}_se" for name in PUBLISHED)]


@dataclass(frozen=True, eq=False)
class Results:
    """One row for each trial and reading. `instances` counts those that the means cover."""

    study: Study
    own: pd.DataFrame
    version: str = __version__

    @property
    def rows(self) -> pd.DataFrame:
        """Our figures, and the paper's as `published_…`. Shares are fractions from 0 to 1."""
        return self.own.merge(_published(self.study.table), "left", list(Trial._fields))

    def under(self, reading: Reading) -> pd.DataFrame:
        """The rows of one reading: none, if the run did not score it."""
        rows = self.rows
        chosen = (rows["means"] == reading.means) & (rows["sharing"] == reading.sharing)
        return rows[chosen].reset_index(drop=True)

    @property
    def warnings(self) -> list[str]:
        """One sentence for each kind of solve that did not end normally."""
        rows = self.under(self.study.readings[0])
        n, counts = len(rows) * self.study.instances, rows[list(_MISHAPS)].sum()
        return [str(_MISHAPS[status](some=some, n=n)) for status, some in counts.items() if some]

    def to_json(self) -> str:
        """With a line for each row, so that stored results can be compared as text."""
        rows = [
            json.dumps({name: value for name, value in row.items() if pd.notna(value)})
            for row in self.own.to_dict("records")
        ]
        head = json.dumps({"version": self.version, "study": self.study.model_dump()})
        return head[:-1] + ', "rows": [\n' + ",\n".join(rows) + "\n]}\n"

    @classmethod
    def from_json(cls, text: str) -> Self:
        values = json.loads(text)
        rows = pd.DataFrame(values["rows"]).reindex(columns=_COLUMNS)
        return cls(Study(**values["study"]), rows, values["version"])


def summarise(study: Study, instances: list[list[Record]]) -> Results:
    """Average the records of all instances. With one instance there is no standard error."""
    records = pd.DataFrame(
        [record for records in instances for record in records],
        columns=[*_KEYS, "status", *_FIGURES],
    ).astype(dict.fromkeys(_FIGURES, float))
    flags = {status: records["status"] == status for status in _MISHAPS}
    groups = records.assign(**flags).groupby(_KEYS, sort=False)
    parts = [
        groups["chance"].count().rename("instances"),
        groups[list(flags)].sum(),
        # Rounding must not carry a mean of levels just below 1 up to certainty.
        groups[_FIGURES].mean().clip(upper=groups[_FIGURES].max()),
        groups[list(PUBLISHED)].sem().add_suffix("_se"),
    ]
    return Results(study, pd.concat(parts, axis=1).reset_index())


def stored(table: TableName) -> Results:
    """The full run that ships with reliefnet."""
    return Results.from_json((STORE / f"{table}.json").read_text(encoding="utf-8"))


@cache
def _published(table: TableName) -> pd.DataFrame:
    rows = pd.read_csv(STORE / "published.csv", dtype={"radius_km": float})
    rows = rows[rows["table"] == table].set_index(list(Trial._fields))
    shares = {name: (rows[f"{name}_percent"] / 100).round(4) for name in ("fill_rate", "chance")}
    return rows.assign(**shares)[list(PUBLISHED)].add_prefix("published_").reset_index()
