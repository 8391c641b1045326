"""The formats that a plan can be handed over in. The Share page and the command list these."""

from collections.abc import Callable
from dataclasses import dataclass

from reliefnet.design.plan import Plan
from reliefnet.views.tables.csv_files import plan_csvs


@dataclass(frozen=True)
class Export:
    """What to export: a plan, the name it was kept under, and the region that maps show."""

    plan: Plan
    name: str = ""
    region: str | None = None

    @property
    def title(self) -> str:
        return ": ".join(filter(None, [self.plan.case.info.title, self.name]))


@dataclass(frozen=True)
class Format:
    """`make` gives the content of `file`, or several files that a download zips as `file`."""

    label: str
    purpose: str
    file: str
    mime: str
    make: Callable[[Export], bytes | dict[str, bytes]]
    needs_map: bool = False


NO_MAP = "The case has no coordinates, so it has no map. Add lat and lon to its areas and sites."


def _briefing(export: Export) -> bytes:
    from reliefnet.views.exports.briefing import briefing

    return briefing(export.plan, export.title, export.region)


def _picture(kind: str) -> Callable[[Export], bytes]:
    def make(export: Export) -> bytes:
        from reliefnet.views.exports.slide import slide

        return slide(export.plan, export.title, kind, export.region)

    return make


def _workbook(export: Export) -> bytes:
    from reliefnet.views.exports.workbook import workbook

    return workbook(export.plan, export.title)


def _geojson(export: Export) -> bytes:
    from reliefnet.views.exports.geojson import geojson

    return geojson(export.plan, export.title)


FORMATS = {
    "html": Format(
        "Briefing",
        "For a director: the recommendation, map, budget curve and risks. Opens with no internet, "
        "and prints to two or three pages.",
        "briefing.html",
        "text/html",
        _briefing,
    ),
    "png": Format(
        "Map (PNG)",
        "A finished 16:9 slide, with the answer and a legend.",
        "map.png",
        "image/png",
        _picture("png"),
        needs_map=True,
    ),
    "svg": Format(
        "Map (SVG)",
        "The same slide, sharp at any size and with text that can be edited.",
        "map.svg",
        "image/svg+xml",
        _picture("svg"),
        needs_map=True,
    ),
    "csv": Format(
        "CSV files",
        "For the warehouse team: stock by site, who serves whom, and what to buy.",
        "tables.zip",
        "application/zip",
        lambda export: plan_csvs(export.plan),
    ),
    "xlsx": Format(
        "Workbook",
        "The same tables in one Excel file, with the assumptions.",
        "plan.xlsx",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        _workbook,
    ),
    "geojson": Format(
        "GeoJSON",
        "Sites, areas and links, to open in QGIS.",
        "plan.geojson",
        "application/geo+json",
        _geojson,
        needs_map=True,
    ),
}
