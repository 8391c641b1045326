"""Opening a case by name or path."""

import json
import tomllib
from pathlib import Path

import pandas as pd

from reliefnet.case.case import Case
from reliefnet.case.info import CaseInfo
from reliefnet.paths import DATA

SHIPPED = ("rammasun",)


def load_case(source: str | Path = "rammasun") -> Case:
    """A shipped case by name, or a folder of CSV tables."""
    folder = DATA / source if source in SHIPPED else Path(source)
    tables = {
        name: pd.read_csv(folder / f"{name}.csv")
        for name in ("areas", "facilities", "distances", "scenarios", "track")
        if (folder / f"{name}.csv").exists()
    }
    toml, regions = folder / "case.toml", folder / "regions.geojson"
    return Case(
        **tables,
        info=CaseInfo(**tomllib.loads(toml.read_text("utf-8"))) if toml.exists() else CaseInfo(),
        outlines=json.loads(regions.read_text("utf-8")) if regions.exists() else None,
    )
