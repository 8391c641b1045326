"""Format our experiments' results as a table, beside those published in the research paper."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from reliefnet.design.approaches import APPROACHES
from reliefnet.i18n.wording import exact_percent
from reliefnet.messages import tr
from reliefnet.study.experiments import Reading
from reliefnet.study.results import Results
from reliefnet.views.tables.csv_files import csv_bytes

PERCENTAGES = ("fill_rate", "chance")

_Row = Mapping[Hashable, Any]


def measures() -> dict[str, str]:
    """The headings of the paper's columns."""
    return {
        "area_level": tr("Area level R"),
        "open_sites": tr("Open sites"),
        "arcs": tr("Arcs"),
        "multi_sourced": tr("Multi-sourced areas"),
        "fill_rate": tr("Fill rate (%)"),
        "chance": tr("Chance (%)"),
    }


def approach_label(row: _Row) -> str:
    label = APPROACHES[row["approach"]].label
    if row["approach"] == row["money_of"]:
        return label
    return tr("{name}, {lender}'s money", name=label, lender=APPROACHES[row["money_of"]].label)


def comparison(results: Results, reading: Reading, paper: str = "({})") -> pd.DataFrame:
    """Cells of "mean ± standard error", then the published figure in the `paper` format."""
    experiment, lines = results.study.experiment, []
    rows = results.under(reading)
    for row in rows.to_dict("records"):
        line = {"θ": f"{row['theta']:.2f}"}
        if len(experiment.radii) > 1:
            line[tr("Radius (km)")] = f"{row['radius_km']:.0f}"
        line[tr("Approach")] = approach_label(row)
        if (rows["instances"] < results.study.instances).any():
            line[tr("Instances")] = f"{row['instances']:,}"
        lines.append(line | {label: _cell(row, name, paper) for name, label in measures().items()})
    return pd.DataFrame(lines)


def figure_text(name: str, value: float) -> str:
    """One of our figures. A share reads as certain or impossible only if it is."""
    if name in PERCENTAGES:
        return exact_percent(value, _digits(name)).rstrip("%")
    return (
        ">0.999" if name == "area_level" and 0.9995 <= value < 1 else f"{value:.{_digits(name)}f}"
    )


def study_files(results: Results) -> dict[str, bytes]:
    """The rows for a spreadsheet, and the run in the form in which results are stored."""
    study = results.study
    origin = f"reliefnet {results.version}; {study.command}"
    return {
        f"{study.table}.csv": csv_bytes(results.rows, origin),
        f"{study.table}.json": results.to_json().encode(),
    }


def _digits(name: str) -> int:
    return {"area_level": 3, "fill_rate": 2}.get(name, 1)


def _cell(row: _Row, name: str, paper: str) -> str:
    scale = 100 if name in PERCENTAGES else 1
    value, error, published = row[name], scale * row[f"{name}_se"], scale * row[f"published_{name}"]
    parts = [tr("n/a") if pd.isna(value) else figure_text(name, value)]
    if round(error, _digits(name)) > 0:
        parts.append(f"± {error:.{_digits(name)}f}")
    if pd.notna(published):
        parts.append(paper.format(f"{published:.2f}"))
    return " ".join(parts)
