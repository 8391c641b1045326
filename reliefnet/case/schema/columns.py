"""Define each input table and its columns (meaning, unit, default), for validation and import."""

from dataclasses import dataclass, replace

from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.limits import MAGNITUDE
from reliefnet.case.schema.synonyms import AREA_NAME, DESTINATION, OF_COLUMNS, ORIGIN, SITE_NAME
from reliefnet.i18n.wording import term
from reliefnet.messages import tr

STATUSES = ("candidate", "open", "closed")
MODES = ("road", "sea", "air")
CHOICES = {"status": STATUSES, "mode": MODES}
# A route needs one of these.
MEASURES = ("km", "hours")
# The columns that format 2 added, and what leads the header of one that only holds remarks.
ADDED = {
    "distances": ("hours", "mode"),
    "scenarios": ("frequency", "variant"),
    "items": ("priority",),
    "inventory": ("expiry",),
}
UNUSED = "unused "
# The columns that describe the spread of demand.
SPREAD = ("sd", "low", "high")


@dataclass(frozen=True)
class Column:
    """One column's definition. With a `unit` it is numeric; "units" and "money" are the case's.

    `meaning`, `unit` and `default` are gettext message ids: pass them through `tr` to show them.
    """

    name: str
    meaning: str
    unit: str = ""
    # What a blank stands for. A column without a default must be filled in.
    default: str | None = None
    # Other headers that mean the same, if not those in `OF_COLUMNS`.
    synonyms: str = ""
    least: float = 0.0
    most: float = MAGNITUDE

    @property
    def numeric(self) -> bool:
        return bool(self.unit)

    def unit_in(self, info: CaseInfo) -> str:
        """The unit in a case's own words."""
        own = {"": "", "units": term(info.unit), "money": info.money_unit}
        own["currency"] = info.plain_currency
        return own[self.unit] if self.unit in own else tr(self.unit)

    @property
    def headers(self) -> list[str]:
        synonyms = self.synonyms or OF_COLUMNS.get(self.name, "")
        return [self.name, *filter(None, synonyms.split(", "))]


@dataclass(frozen=True)
class Table:
    """One table's definition. `keys` is its primary key; `label` and `meaning` are message ids."""

    name: str
    label: str
    meaning: str
    keys: tuple[str, ...]
    columns: tuple[Column, ...]

    @property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}


_LAT = Column("lat", "Latitude; south is negative.", "degrees", "no map", least=-90, most=90)
_LON = Column("lon", "Longitude; west is negative.", "degrees", "no map", least=-180, most=180)
_WHERE = (
    _LAT,
    _LON,
    Column("region", "The province or state it lies in.", default="none"),
    Column("local_name", "Its name in the local script.", default="none"),
)
_STOCK = Column("stock", "Stock held today.", "units", "0")

AREAS = Table(
    "areas",
    "Areas",
    "The places that may need relief.",
    ("name",),
    (
        Column("name", "The area's name.", synonyms=AREA_NAME),
        Column("demand", "Mean demand; not needed with scenarios.", "units"),
        *_WHERE,
        Column(
            "sd", "Standard deviation of demand.", "units", "from the range, or 10% of the mean"
        ),
        Column("low", "Lowest demand.", "units", "from the spread"),
        Column("high", "Highest demand.", "units", "from the spread"),
        Column("population", "Inhabitants.", "people", "none"),
    ),
)
FACILITIES = Table(
    "facilities",
    "Sites",
    "The places where stock can be kept.",
    ("name",),
    (
        Column("name", "The site's name.", synonyms=SITE_NAME),
        *_WHERE,
        Column("fixed_cost", "Cost of having the site open.", "money", "0"),
        Column("unit_cost", "Cost of keeping one unit there.", "money", "1"),
        Column("capacity", "The most it can hold.", "units", "unlimited"),
        Column(
            "status",
            "candidate (may be opened), open (stays open) or closed (never used).",
            default="candidate",
        ),
        _STOCK,
    ),
)
DISTANCES = Table(
    "distances",
    "Distances",
    "The routes from sites to areas. An absent pair has no route.",
    ("facility", "area"),
    (
        Column("facility", "A site's name.", synonyms=ORIGIN),
        Column("area", "An area's name.", synonyms=DESTINATION),
        Column("km", "Length of the route.", "km", "hours × the speed"),
        Column("hours", "Time that the route takes.", "hours", "km ÷ the speed"),
        Column("mode", "road, sea or air.", default="road"),
        Column("link_cost", "Cost of using the route at all.", "money", "0"),
    ),
)
SCENARIOS = Table(
    "scenarios",
    "Scenarios",
    "Past or imagined disasters, which replace the areas' demand. An absent pair is 0.",
    ("scenario", "area"),
    (
        Column("scenario", "The disaster's name."),
        Column("area", "An area's name."),
        Column("demand", "The area's demand in that disaster.", "units"),
        Column(
            "probability", "How likely the disaster is; the same on all its rows.", "share", "equal"
        ),
        Column(
            "event",
            "The real event that the disaster is a variant of; the same on all its rows.",
            default="an event of its own",
        ),
        Column(
            "frequency",
            "How often it happens; the same on all its rows.",
            "times a year",
            "unknown",
        ),
        Column("variant", "0 for the real event, else the number of its variant.", "number", "0"),
        Column("hazard", "Its kind, such as flood; the same on all its rows.", default="none"),
    ),
)
DAMAGE = Table(
    "damage",
    "Damage",
    "The share of a site's stock that a disaster destroys. An absent pair is 0.",
    ("scenario", "facility"),
    (
        SCENARIOS.columns[0],
        DISTANCES.columns[0],
        Column("lost", "The share of its stock that is lost, from 0 to 1.", "share", most=1),
    ),
)
ITEM = Column("item", "An item's name.")
QUANTITY = Column("quantity", "How many of the item the site holds.", "items")
ITEMS = Table(
    "items",
    "Items",
    "What one unit of stock is made of. Each item needs a count or people_per_item.",
    ("item",),
    (
        ITEM,
        Column("count", "How many of it one unit holds.", "items a unit", "from people_per_item"),
        Column("people_per_item", "How many people one of it serves.", "people", "from count"),
        Column("volume_m3", "The volume of one.", "m³", "unknown"),
        Column("price", "The price of one, in plain currency.", "currency", "unknown"),
        Column("priority", "How much a unit's worth of it counts.", "weight", "1"),
    ),
)
INVENTORY = Table(
    "inventory",
    "Inventory",
    "What each site holds today, item by item. Repeated pairs are summed.",
    ("facility", "item"),
    (
        Column("facility", "A site's name."),
        ITEM,
        QUANTITY,
        Column("expiry", "The lot's last usable day, such as 2027-03-31.", default="never"),
    ),
)
TRACK = Table(
    "track",
    "Storm track",
    "A storm's path, drawn on maps only.",
    (),
    (
        Column("time", "When the storm was there.", default="none"),
        _LAT,
        _LON,
        Column("wind", "Wind speed.", "knots", "none"),
        Column("event", "The scenarios' event that it belongs to.", default="a single storm"),
    ),
)
_HELD = replace(_STOCK, default=None)
# Not part of a case: the file that is given to be scored.
STOCK = Table("stock", "Stock", "Stock at each site.", ("name",), (FACILITIES.columns[0], _HELD))

MAIN_TABLES = (AREAS, FACILITIES, DISTANCES, SCENARIOS, DAMAGE, ITEMS, INVENTORY)
TABLES = {table.name: table for table in (*MAIN_TABLES, TRACK)}
ITEM_TABLES = ("items", "inventory")
REQUIRED = ("areas", "facilities")
# The table that holds the names which a column refers to.
NAMED_IN = {"facility": "facilities", "area": "areas"}
