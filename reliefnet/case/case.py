"""`Case`: the validated input tables of one region, and their content hash."""

import copy
import hashlib
import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from reliefnet.case.inventory import contents_of, item_doubts
from reliefnet.case.network import Network, build_network
from reliefnet.case.schema.columns import ADDED, UNUSED
from reliefnet.case.schema.info import FORMAT_VERSION, PLACEHOLDER_CURRENCY, CaseInfo, PackageItem
from reliefnet.case.schema.storms import with_frequencies
from reliefnet.case.validation.checks import check_tables
from reliefnet.case.validation.doubts import totals
from reliefnet.case.validation.geography import paces, routes, strays
from reliefnet.case.validation.upgrade import set_remarks_aside
from reliefnet.i18n.languages import english
from reliefnet.messages import Message, sentences
from reliefnet.messages.values import as_message
from reliefnet.settings import TAKE_COVER, Settings

# Links mark a planner's own data by the start of the fingerprint, so what later releases have
# added to a case changes only the rest of it.
_MARK_LENGTH = 10
_MARKED_TABLES = ("areas", "facilities", "distances", "scenarios", "track")
_UNMARKED_COLUMNS = ["variant", "frequency"]
_UNMARKED_INFO = {"forecast", "routes", "speed_kmh", "start", "storms", "records", "invented"}
# Set in outlines that are the polygons of an uploaded table, rather than a file of outlines.
FROM_PLACES = "from_places"


@dataclass(frozen=True, eq=False)
class _Snapshot:
    """A case's tables as they were validated, and what is derived from them. Copies share it."""

    all_tables: dict[str, pd.DataFrame]
    info: CaseInfo
    outlines: dict[str, Any] | None

    @cached_property
    def network(self) -> Network:
        return build_network(self.all_tables, self.info)

    @cached_property
    def fingerprint(self) -> str:
        marked_info = self.info.model_copy(update={"format_version": 1})
        digest = hashlib.sha256(marked_info.model_dump_json(exclude=_UNMARKED_INFO).encode())
        derived = bool(self.outlines and self.outlines.get(FROM_PLACES))
        digest.update(json.dumps(None if derived else self.outlines).encode())

        tables = dict(self.all_tables)
        if added := [name for name in _UNMARKED_COLUMNS if name in tables.get("scenarios", ())]:
            tables["added"] = tables["scenarios"][added]
            tables["scenarios"] = tables["scenarios"].drop(columns=added)

        def add(marked: bool) -> str:
            for name, table in tables.items():
                if (name in _MARKED_TABLES) == marked:
                    was = {UNUSED + column: column for column in ADDED.get(name, ()) if marked}
                    digest.update(repr((name, [was.get(h, h) for h in table.columns])).encode())
                    rows = pd.util.hash_pandas_object(table, index=False)
                    digest.update(rows.to_numpy().tobytes())
            return digest.hexdigest()

        mark = add(marked=True)[:_MARK_LENGTH]
        digest.update(self.info.model_dump_json(include=_UNMARKED_INFO).encode())
        digest.update(json.dumps(self.outlines if derived else None).encode())
        return mark + add(marked=False)[_MARK_LENGTH:]


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """Areas, candidate sites, and optionally distances, demand scenarios and their damage.

    Takes a DataFrame for each table, with the columns of docs/planners/data.md: `areas` (name,
    demand), `facilities` (name), `distances` (facility, area, and km or hours), `scenarios`
    (scenario, area, demand), `damage` (scenario, facility, lost), `items` (item, and count or
    people_per_item) and `inventory` (facility, item, quantity). Without `distances`, areas and
    facilities need lat and lon. `info` has the units, and the settings to start from.

    The tables are copied and keep their order, blanks and extra columns (as text). Edits in place
    count from the next call on, and never change a result already made. Two cases with the same
    content are equal. `reading_notes` may be given as strings or `Message`s; it then holds English,
    and `reading_messages` holds the same notes as data.

    Raises an `InputError` that lists every defect of the tables.
    """

    areas: pd.DataFrame
    facilities: pd.DataFrame
    distances: pd.DataFrame | None = None
    scenarios: pd.DataFrame | None = None
    info: CaseInfo = field(default_factory=CaseInfo)
    # Drawn on maps only: GeoJSON outlines of the regions, and storms' lat and lon over time.
    outlines: dict[str, Any] | None = None
    track: pd.DataFrame | None = None
    # How the files were read: rows left out, encodings and the like.
    reading_notes: tuple[str, ...] = ()
    damage: pd.DataFrame | None = None
    items: pd.DataFrame | None = None
    inventory: pd.DataFrame | None = None
    reading_messages: tuple[Message, ...] = field(init=False)
    _validated: _Snapshot = field(init=False)

    def __post_init__(self) -> None:
        given, remarks = set_remarks_aside(self.all_tables, self.info.format_version)
        if self.info.format_version < FORMAT_VERSION:
            object.__setattr__(self, "info", self.info.replace(format_version=FORMAT_VERSION))
        for name, table in check_tables(given, self.info).items():
            object.__setattr__(self, name, table)
        # Scenarios without events have replaced those that were modelled from storms.
        if self.info.storms and (self.scenarios is None or "event" not in self.scenarios):
            object.__setattr__(self, "info", self.info.replace(storms=None))
        if self.info.modelled and (self.scenarios is None or "hazard" not in self.scenarios):
            object.__setattr__(self, "info", self.info.replace(records=None, invented=None))
        if self.scenarios is not None:
            scenarios, model = with_frequencies(self.scenarios, self.info.storms)
            object.__setattr__(self, "scenarios", scenarios)
            if model != self.info.storms:
                object.__setattr__(self, "info", self.info.replace(storms=model))
        tables = {name: table.copy() for name, table in self.all_tables.items()}
        object.__setattr__(self, "_validated", _Snapshot(tables, self.info, self.outlines))
        # Notes that came from another case may hold its doubts, as messages or as sentences.
        with english():
            doubts = sentences(self.doubts)
            notes = (as_message(note) for note in self.reading_notes if str(note) not in doubts)
            kept = (note for note in notes if not note.code.startswith(("Doubt.", "ItemDoubt.")))
            object.__setattr__(self, "reading_messages", (*self.doubts, *kept, *remarks))
            object.__setattr__(self, "reading_notes", sentences(self.reading_messages))

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that are present, by name."""
        names = ("areas", "facilities", "distances", "scenarios", "damage", "items", "inventory")
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    @property
    def all_tables(self) -> dict[str, pd.DataFrame]:
        """`tables`, and the track if there is one."""
        return self.tables if self.track is None else {**self.tables, "track": self.track}

    @property
    def edited(self) -> bool:
        """Whether a table was edited in place. `network` and `fingerprint` ignore such edits."""
        return not all(getattr(self, n).equals(t) for n, t in self._validated.all_tables.items())

    def unedited(self) -> "Case":
        """A copy with the tables as they were validated. Copy-on-write makes it cheap."""
        case = copy.copy(self)
        vars(case).update({n: t.copy(deep=False) for n, t in self._validated.all_tables.items()})
        return case

    def refreshed(self) -> "Case":
        """A copy for a result to keep, validated again if its tables have been edited in place."""
        notes: Any = self.reading_messages
        return replace(self, reading_notes=notes) if self.edited else self.unedited()

    @cached_property
    def doubts(self) -> tuple[Message, ...]:
        """Warnings about tables that contradict one another. They lead `reading_notes` too."""
        found = (s.what for check in (totals, strays, routes, paces) for s in check(self.tables))
        return (*found, *item_doubts(self.tables, self.info))

    @cached_property
    def contents(self) -> tuple[PackageItem, ...]:
        """What one unit holds: by the table of items, or else by `info.contents`."""
        return contents_of(self._validated.all_tables.get("items"), self.info)

    @property
    def unpriced(self) -> bool:
        """Whether its costs only count the stock, and are no money at all."""
        return self.network.cost_is_stock and self.info.currency in ("", PLACEHOLDER_CURRENCY)

    def settings(self, given: Settings | None = None) -> Settings:
        """The case's starting settings, overlaid with the fields that `given` explicitly sets.

        Every field of the result counts as set, so passing it in again changes nothing.
        """
        changes = {name: getattr(given, name) for name in given.model_fields_set} if given else {}
        start = self.info.start or Settings()
        # So few sites as suit the start might not reach every area, as another approach must.
        approach = changes.get("approach", start.approach)
        if start.approach in TAKE_COVER and approach not in TAKE_COVER:
            start = start.replace(max_sites=None)
            if start.cover_by_risk:  # nor might the radius and the sites chosen for that cover
                start = start.replace(radius_hours=None, closed_sites=())
        return Settings(**start.replace(**changes).model_dump())

    @property
    def network(self) -> Network:
        """The tables as arrays, with defaults filled in."""
        return self._validated.network

    @property
    def fingerprint(self) -> str:
        """A digest of the content, for use as a cache key."""
        return self._validated.fingerprint

    def _current_fingerprint(self) -> str:
        now = _Snapshot(self.all_tables, self.info, self.outlines) if self.edited else self
        return now.fingerprint

    def __eq__(self, other: object) -> bool:
        if self is other or not isinstance(other, Case):
            return self is other
        return self._current_fingerprint() == other._current_fingerprint()

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"Case({self.info.title!r}, {len(self.facilities)} sites, {len(self.areas)} areas)"


def with_info(case: Case, **changes: Any) -> Case:
    """A copy with another `start` or `forecast`. Its checks and network do not depend on them."""
    case, info = case.refreshed(), case.info.replace(**changes)
    snapshot = replace(case._validated, info=info)
    vars(snapshot)["network"] = case.network
    vars(case).update(info=info, _validated=snapshot)
    return case
