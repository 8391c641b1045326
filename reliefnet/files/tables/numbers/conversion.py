"""Work out the factor that converts an imported column to the data set's units, or ask the user."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from reliefnet.case.schema.columns import Column
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import HOURS_PER, KM_PER, Qualifiers, phrases, qualifiers
from reliefnet.case.validation.findings import Findings
from reliefnet.files.formats.options import COLUMN, SKIP, ReadingOptions
from reliefnet.files.tables.numbers.annotations import Annotations, bundle_words
from reliefnet.files.tables.recipe import Recipe
from reliefnet.messages import Ambiguity, Conversion, Message
from reliefnet.messages.values import Phrase

# Abbreviations that are plain enough after a number, but not in a header.
_SUFFIXES = {"m": "million", "b": "billion"}
_IN_A_YEAR = {"a year": 1.0, "a month": 12.0, "a week": 365.25 / 7, "a day": 365.25}
_MULTIPLIERS = (100, 1000, 10_000, 100_000, 1_000_000)


@dataclass
class ColumnScale:
    """One column's unit conversion. `parsed` has the qualifiers in its header and cells."""

    column: Column
    key: str
    parsed: Qualifiers = field(default_factory=Qualifiers)
    # The multiplier that the header gives, which a cell's own replaces.
    multiple: float = 1.0
    # The unit of distance or time that the numbers are read in.
    unit: str | None = None
    # From those numbers to the case's.
    factor: float = 1.0
    speed_kmh: float | None = None
    # Whether the planner has said what the column means.
    answered: bool = False
    # A matrix's title in another language, which may name its unit.
    foreign_title: str | None = None

    def affix_multiplier(self, affix: str, own: CaseInfo) -> float:
        """The multiplier of a cell's unit affix, such as "k" or "miles"; NaN if unknown."""
        if not (parsed := affix_qualifiers(affix, self.column.unit, own)):
            return np.nan
        if self.column.unit == "share":
            return 0.01 / self.factor
        if self.column.unit == "km":
            per = KM_PER if (self.unit or "km") in KM_PER else HOURS_PER
            units = parsed.of("length", "time")
            units = ["minutes"] if units == ["metres"] and per is HOURS_PER else units
            size = per.get(units[0], np.nan) / per[self.unit or "km"] if units else np.nan
            return parsed.factor * size / self.multiple
        # Under "thousands", $40 is 40,000 as a rule, but "40 kits" is 40.
        replaces_header = parsed.of("multiple") or self.column.unit != "money"
        return parsed.factor / self.multiple if replaces_header else 1.0


def affix_qualifiers(affix: str, unit: str, info: CaseInfo) -> Qualifiers | None:
    """Parse a cell's prefix and suffix. None unless they are wholly a known unit."""
    if unit != "km":
        affix = re.sub(r"\b[A-Za-z]\b", lambda m: _SUFFIXES.get(m[0].lower(), m[0]), affix)
    own = phrases([info.unit, info.currency] if unit in ("units", "money") else [])
    parsed = qualifiers(affix, unit, own)
    is_unit = parsed.terms or qualifiers(affix, unit).terms
    return parsed if is_unit and not parsed.unrecognised else None


def ask_unit(column: Column, key: str, what: Message, sheet: str, found: Findings) -> None:
    """Add a question about a column's unit, which the reading option `columns` answers."""
    choices = {"1": Ambiguity.AS_WRITTEN()}
    if column.unit == "km":
        choices = {u: Ambiguity.ARE_UNITS(unit=Phrase(u)) for u in (*KM_PER, *HOURS_PER)}
    elif column.unit == "degrees":
        choices["-1"] = Ambiguity.OTHER_SIDE()
    elif column.unit == "share":
        choices["0.01"] = Ambiguity.ARE_PERCENT()
    else:
        choices |= {str(factor): Ambiguity.TIMES(factor=factor) for factor in _MULTIPLIERS}
    if column.default is not None:
        choices[SKIP] = Ambiguity.SKIP()
    cure = Ambiguity.GIVE_UNIT if column.unit == "km" else Ambiguity.GIVE_FACTOR
    asked, alone = cure(cause=what, header=key), Ambiguity.REWRITE(cause=what)
    header = None if key == sheet else key
    found.ask(COLUMN + key, choices, asked, sheet, column=header, without_toml=alone)


@dataclass
class Converter:
    """Works out the `ColumnScale` of one sheet's columns."""

    sheet: str
    recipe: Recipe
    options: ReadingOptions
    info: CaseInfo
    found: Findings

    def scale(
        self, column: Column, context: Annotations, cells: Qualifiers, bare: np.ndarray
    ) -> ColumnScale:
        """A column's conversion. `cells` has its affixes' qualifiers, `bare` its plain numbers."""
        own = phrases([self.info.unit, self.info.currency, self.info.period])
        parsed = context.about(column, own if column.unit in ("units", "money") else ())
        answer = self.options.for_column(context.key)
        scale = ColumnScale(column, context.key, parsed, parsed.factor, answered=answer is not None)
        ask = partial(ask_unit, column, context.key, sheet=self.sheet, found=self.found)
        if column.unit == "km":
            self._distance(scale, cells, bare, ask)
            return scale
        scale.parsed += cells.without("multiple")
        if isinstance(answer, float):
            scale.factor = scale.multiple = answer
        elif parsed.unrecognised:
            ask(Ambiguity.UNREAD(words=parsed.unrecognised, name=column.name))
        elif column.unit in ("currency", "m³") and (words := bundle_words(context.header)):
            ask(Ambiguity.UNREAD(words=words, name=column.name))
        elif column.name == "frequency":
            scale.factor = _IN_A_YEAR[next(iter(parsed.of("period")), "a year")]
            scale.parsed = scale.parsed.without("period")
        elif column.unit == "degrees":
            self._degrees(scale, bare, ask)
        elif column.unit == "m³":
            # An item's volume has a measure of its own, whatever stock is counted in.
            measures, scale.parsed = scale.parsed.of("measure"), scale.parsed.without("measure")
            scale.factor = 0.001 if measures == ["litres"] else 1.0
            if bare.any() and cells.of("measure") == ["litres"] != parsed.of("measure"):
                mixed = Conversion.MIXED(units=["m³", *measures])
                self.found.problem(mixed, self.sheet, column=context.header)
            if measures not in ([], ["m³"], ["litres"]):
                ask(Ambiguity.UNREAD(words=measures, name=column.name))
        elif column.unit == "share" and parsed.of("percent"):
            # A workbook holds 25% as 0.25, so small numbers under such a header may be either.
            if column.most == 1 and len(bare) and 0 < bare.max() <= 1:
                ask(Ambiguity.PERCENT())
            scale.factor = 0.01 if len(bare) and bare.max() > 1 else 1.0
        else:
            scale.factor = parsed.factor / self._own_multiple(column, scale.parsed)
        if scale.factor != 1:
            self.found.note(Conversion.SCALED(sheet=self.sheet, name=column.name, by=scale.factor))
        if column.unit == "units":
            self._people(scale, in_matrix=not context.header)
        return scale

    def _own_multiple(self, column: Column, parsed: Qualifiers) -> float:
        """The multiplier of the case's own unit, which applies only if the column names a unit."""
        if column.unit == "money":
            named = parsed.of("multiple") or set(parsed.of("currency")) - {"any"}
            return self.info.money_scale if named else 1.0
        counted = column.unit == "units" and parsed.of("multiple") and not parsed.of("people")
        return qualifiers(self.info.unit, "units").factor if counted else 1.0

    def _degrees(self, scale: ColumnScale, bare: np.ndarray, ask: Callable) -> None:
        sides = scale.parsed.of("side")
        own = {"north", "south"} if scale.column.name == "lat" else {"east", "west"}
        if not set(sides) <= own:
            ask(Ambiguity.UNREAD(words=sides, name=scale.column.name))
        # Numbers that all carry a minus already say which side they are on.
        elif sides in (["south"], ["west"]) and not (len(bare) and bare.max() < 0):
            scale.factor = -1.0
        if "radians" in scale.parsed.of("angle"):
            scale.factor *= 180 / np.pi

    def _people(self, scale: ColumnScale, in_matrix: bool) -> None:
        parsed, ratio = scale.parsed, self.info.people_per_unit
        counted = bool(parsed.of("people") or (in_matrix and parsed.of("topic")))
        # "Kits for people affected" counts kits.
        unit_is_people = qualifiers(self.info.unit, "units").of("people")
        counted &= not (parsed.of("piece", "measure") or unit_is_people)
        stated, chosen = self.options.demand_in, self.recipe.in_people
        where = {"table": self.sheet, "column": None if in_matrix else scale.key}
        if scale.column.name != "demand":
            in_people = counted and bool(ratio or stated != "units")
        elif chosen is not None or stated or not counted:
            in_people = stated == "people" if chosen is None else chosen
        else:
            unit = self.info.unit
            choices = {"people": Ambiguity.ARE_PEOPLE(), "units": Ambiguity.ARE_UNITS(unit=unit)}
            self.found.ask("demand_in", choices, Ambiguity.PEOPLE(unit=unit), **where)
            return
        if in_people and ratio:
            scale.factor /= ratio
            self.found.note(Conversion.PEOPLE(sheet=self.sheet, unit=self.info.unit, ratio=ratio))
        elif in_people:
            self.found.problem(Conversion.NO_RATIO(), **where)

    def _distance(
        self, scale: ColumnScale, cells: Qualifiers, bare: np.ndarray, ask: Callable
    ) -> None:
        # Times beside lengths have a unit of their own, which their speed may show.
        beside = scale.column.name == "hours" and "km" in self.recipe.source.columns
        chosen = None if beside else self.recipe.distance_unit
        answer = chosen or self.options.for_column(scale.key)
        parsed, scale.answered = scale.parsed, answer is not None
        units = parsed.of("length", "time")
        if parsed.of("timing") and units == ["metres"]:
            units = ["minutes"]
        if not units and cells.of("length", "time") and not bare.any():
            units = ["hours" if cells.of("time") else "km"]
        if isinstance(answer, float):
            units, scale.multiple = ["hours" if beside else "km"], answer
        elif answer in (*KM_PER, *HOURS_PER):
            units = [str(answer)]
        elif parsed.unrecognised:
            return ask(Ambiguity.UNREAD(words=parsed.unrecognised, name=scale.column.name))
        elif len(units) > 1 or (parsed.of("multiple") and not units):
            return ask(Ambiguity.NO_ONE_UNIT())
        elif cells.of("time") and not units:
            return ask(Ambiguity.NO_TIME_UNIT())
        elif parsed.of("timing") and not units:
            scale.column = replace(scale.column, name="hours")
        if units:
            unit = scale.unit = units[0]
            scale.factor = scale.multiple * (KM_PER | HOURS_PER)[unit]
            if unit in HOURS_PER:
                written = next(map(float, parsed.of("speed")), None)
                scale.speed_kmh = self.recipe.speed_kmh or self.info.speed_kmh or written
            if scale.factor != 1:
                note = Conversion.LENGTHS if unit in KM_PER else Conversion.HOURS
                self.found.note(note(sheet=self.sheet, unit=Phrase(unit)))
        return None
