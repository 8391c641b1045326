"""Bringing distances to km, and people to units of stock."""

import pandas as pd

from reliefnet.case.files.options import ReadingOptions
from reliefnet.case.importing.part import Part
from reliefnet.case.importing.recipe import Recipe
from reliefnet.case.schema.headers import (
    HOURS_PER,
    KM_PER,
    SOME_TIME,
    counts_people,
    distance_unit,
    names_multiple,
)
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.validation.findings import Findings, Question
from reliefnet.errors import InputIssue

_DEMAND_COLUMNS = ("demand", "sd", "low", "high")
_EQUATOR_KM = 40_075


def convert_distance(
    part: Part, recipe: Recipe, remarks: list[str], options: ReadingOptions, found: Findings
) -> None:
    """`remarks` are the texts that may name the unit, the most telling first."""
    header = part.headers.get("km")
    unit = recipe.distance_unit or distance_unit(*remarks)
    speed = recipe.speed_kmh or options.speed_kmh
    if unit is None and pd.to_numeric(part.rows["km"], errors="coerce").median() > _EQUATOR_KM / 4:
        cure = "If they are metres, put “(m)” in the header; if km, put “(km)”."
        message = "The distances have no unit, and are too long to be km."
        found.problems.append(InputIssue(message, cure, part.label, column=header))
    elif unit == SOME_TIME:
        cure = f"Put one of {', '.join(HOURS_PER)} in the header."
        found.problems.append(
            InputIssue("These are times in no stated unit.", cure, part.label, column=header)
        )
    elif unit in HOURS_PER and speed is None:
        cure = "Give the average speed (in case.toml: speed_kmh = 40)."
        found.problems.append(
            InputIssue("These are travel times.", cure, part.label, column=header)
        )
    elif unit in HOURS_PER and speed:
        part.conversions["km"] = lambda time: time * speed * HOURS_PER[unit]
        found.notes.append(f"{part.label}: {unit} were turned into km at {speed:g} km/h.")
    elif unit in KM_PER and unit != "km":
        # Rounded, so that 500,000 m is within a radius of 500 km.
        part.conversions["km"] = lambda length: round(length * KM_PER[unit], 9)
        found.notes.append(f"{part.label}: {unit} were turned into km.")


def convert_demand(
    part: Part,
    recipe: Recipe,
    remarks: list[str],
    options: ReadingOptions,
    info: CaseInfo,
    found: Findings,
) -> None:
    header, in_people = part.headers.get("demand"), recipe.in_people
    if header and any(map(names_multiple, remarks)):
        message = "The header says that these are thousands or millions."
        cure = "Multiply them out, or take that out of the header and name the unit accordingly."
        found.problems.append(InputIssue(message, cure, part.label, column=header))
    if in_people is None and options.demand_in:
        in_people = options.demand_in == "people"
    if in_people is None and any(map(counts_people, remarks)):
        question = Question(
            f"This seems to count people, but demand is in {info.unit}.",
            'In case.toml, put demand_in = "people" and people_per_unit, or demand_in = "units".',
            part.label,
            column=header,
            option="demand_in",
            choices={"people": "They are people", "units": f"They are {info.unit}"},
        )
        found.problems.append(question)
    elif in_people and (ratio := info.people_per_unit):
        part.conversions |= dict.fromkeys(_DEMAND_COLUMNS, lambda people: people / ratio)
        found.notes.append(f"{part.label}: people were turned into {info.unit}, {ratio:g} to one.")
    elif in_people:
        message = "Demand counts people, but it is not stated how many one unit serves."
        cure = "Give the people per unit (in case.toml: people_per_unit = 5)."
        found.problems.append(InputIssue(message, cure, part.label, column=header))
