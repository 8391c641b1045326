"""Bringing distances to km, and people to units of stock."""

from functools import partial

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
from reliefnet.messages import Ambiguity, Conversion
from reliefnet.messages.values import Phrase

_DEMAND_COLUMNS = ("demand", "sd", "low", "high")
# A median route longer than a quarter of the equator is probably in metres.
_LONGEST_KM = 40_075 / 4


def convert_distance(
    part: Part, recipe: Recipe, remarks: list[str], info: CaseInfo, found: Findings
) -> None:
    """`remarks` are the texts that may name the unit, the most telling first."""
    header = part.headers.get("km")
    unit = recipe.distance_unit or distance_unit(*remarks)
    speed = recipe.speed_kmh or info.speed_kmh
    refuse = partial(found.problem, table=part.label, column=header)
    if unit is None and pd.to_numeric(part.rows["km"], errors="coerce").median() > _LONGEST_KM:
        refuse(Conversion.TOO_LONG())
    elif unit == SOME_TIME:
        refuse(Conversion.NO_TIME_UNIT(known=", ".join(HOURS_PER)))
    elif unit in HOURS_PER and speed is None:
        refuse(Conversion.NO_SPEED())
    elif unit in HOURS_PER and speed:
        part.conversions["km"] = lambda time: time * speed * HOURS_PER[unit]
        found.note(Conversion.TIMES(sheet=part.label, unit=Phrase(unit), speed=speed))
    elif unit in KM_PER and unit != "km":
        # Rounded, so that 500,000 m is within a radius of 500 km.
        part.conversions["km"] = lambda length: round(length * KM_PER[unit], 9)
        found.note(Conversion.LENGTHS(sheet=part.label, unit=Phrase(unit)))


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
        found.problem(Conversion.MULTIPLES(), part.label, column=header)
    if in_people is None and options.demand_in:
        in_people = options.demand_in == "people"
    if in_people is None and any(map(counts_people, remarks)):
        choices = {"people": Ambiguity.ARE_PEOPLE(), "units": Ambiguity.ARE_UNITS(unit=info.unit)}
        what = Ambiguity.PEOPLE(unit=info.unit)
        question = Question(what, part.label, column=header, option="demand_in", choices=choices)
        found.problems.append(question)
    elif in_people and (ratio := info.people_per_unit):
        part.conversions |= dict.fromkeys(_DEMAND_COLUMNS, lambda people: people / ratio)
        found.note(Conversion.PEOPLE(sheet=part.label, unit=info.unit, ratio=ratio))
    elif in_people:
        found.problem(Conversion.NO_RATIO(), part.label, column=header)
