"""The registry of export formats, which the Share page and `reliefnet export` list."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from reliefnet.design.plan import Plan
from reliefnet.i18n.languages import naming
from reliefnet.i18n.local_names import CaseNames
from reliefnet.i18n.wording import labelled, local
from reliefnet.messages import tr
from reliefnet.views.exports.geojson import geojson
from reliefnet.views.exports.workbook import workbook
from reliefnet.views.tables.csv_files import csv_bytes, plan_csvs
from reliefnet.views.tables.inventory import today_report
from reliefnet.views.tables.plan import made_with


@dataclass(frozen=True)
class Export:
    """What to export: a plan, its saved name, the region that maps show, and money to spend."""

    plan: Plan
    name: str = ""
    region: str | None = None
    spend: float | None = None

    @property
    def title(self) -> str:
        with naming(CaseNames(self.plan.case)):
            title = local(self.plan.case.info.title)
        return labelled(title, self.name) if self.name else title


@dataclass(frozen=True)
class Format:
    """`content` gives that of `file`, or several files that a download zips as `file`."""

    label: str
    purpose: str
    file: str
    content: Callable[[Export], bytes | dict[str, bytes]]
    needs_map: bool = False

    def make(self, export: Export) -> bytes | dict[str, bytes]:
        """The plan may be of another case than the one in view."""
        with naming(CaseNames(export.plan.case)):
            return self.content(export)


def formats() -> dict[str, Format]:
    """Every format, by its name on the command line."""
    return {
        "html": Format(
            tr("Briefing"),
            tr("""For a director: the recommendation, map, budget curve and risks. Opens with no
                internet, and prints to two or three pages."""),
            "briefing.html",
            _briefing,
        ),
        "png": Format(
            tr("Map (PNG)"),
            tr("A finished 16:9 slide, with the answer and a legend."),
            "map.png",
            partial(_slide, "png"),
            needs_map=True,
        ),
        "svg": Format(
            tr("Map (SVG)"),
            tr("The same slide, sharp at any size and with text that can be edited."),
            "map.svg",
            partial(_slide, "svg"),
            needs_map=True,
        ),
        "csv": Format(
            tr("CSV files"),
            tr("For the warehouse team: stock by site, who serves whom, and the items."),
            "tables.zip",
            _tables,
        ),
        "xlsx": Format(
            tr("Workbook"),
            tr("The same tables in one Excel file, with the assumptions."),
            "plan.xlsx",
            lambda export: workbook(export.plan, export.title, export.spend),
        ),
        "geojson": Format(
            tr("GeoJSON"),
            tr("Sites, areas and links, to open in QGIS."),
            "plan.geojson",
            lambda export: geojson(export.plan, export.title),
            needs_map=True,
        ),
    }


def _tables(export: Export) -> dict[str, bytes]:
    report, origin = today_report(export.plan, export.spend), made_with(export.plan.settings)
    today = report.tables.items() if report else ()
    return plan_csvs(export.plan) | {f"{name}.csv": csv_bytes(rows, origin) for name, rows in today}


# These two import on use, since Matplotlib is slow to load.
def _briefing(export: Export) -> bytes:
    from reliefnet.views.exports.briefing import briefing

    return briefing(export.plan, export.title, export.region, export.spend)


def _slide(kind: str, export: Export) -> bytes:
    from reliefnet.views.exports.pictures import slide

    return slide(export.plan, export.title, export.region, kind)
