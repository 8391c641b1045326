"""Bringing a column to the case's units by what is said about it, or asking what that means."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from reliefnet.case.schema.columns import Column
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import (
    HOURS_PER,
    KM_PER,
    Qualifiers,
    mentions,
    phrases,
    qualifiers,
    tokens,
)
from reliefnet.case.validation.findings import Findings, Question
from reliefnet.files.formats.options import COLUMN, SKIP, ReadingOptions
from reliefnet.files.tables.recipe import Recipe
from reliefnet.files.tables.remarks import Remarks
from reliefnet.messages import Ambiguity, Conversion, Message
from reliefnet.messages.values import Phrase

# Abbreviations that are plain enough after a number, but not in a header.
_SUFFIXES = {"m": "million", "b": "billion"}
_MULTIPLIERS = (100, 1000, 10_000, 100_000, 1_000_000)


@dataclass
class Scale:
    """How one column's numbers become the case's. `said` is all that qualifies them."""

    column: Column
    key: str
    said: Qualifiers = field(default_factory=Qualifiers)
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

    def worth(self, affix: str, own: CaseInfo) -> float:
        """What a number with these words around it is worth in bare ones; NaN if not known."""
        if not (said := affix_qualifiers(affix, self.column.unit, own)):
            return np.nan
        if self.column.unit == "share":
            return 0.01 / self.factor
        if self.column.unit == "km":
            per = KM_PER if (self.unit or "km") in KM_PER else HOURS_PER
            units = said.of("length", "time")
            units = ["minutes"] if units == ["metres"] and per is HOURS_PER else units
            size = per.get(units[0], np.nan) / per[self.unit or "km"] if units else np.nan
            return said.factor * size / self.multiple
        # Under "thousands", $40 is 40,000 as a rule, but "40 kits" is 40.
        whole = said.of("multiple") or self.column.unit != "money"
        return said.factor / self.multiple if whole else 1.0


def affix_qualifiers(affix: str, unit: str, info: CaseInfo) -> Qualifiers | None:
    """What the words around a number say, if they are all understood and are a unit."""
    if unit != "km":
        affix = re.sub(r"\b[A-Za-z]\b", lambda m: _SUFFIXES.get(m[0].lower(), m[0]), affix)
    own = phrases([info.unit, info.currency] if unit in ("units", "money") else [])
    said = qualifiers(affix, unit, own)
    is_unit = said.terms or qualifiers(affix, unit).terms
    return said if is_unit and not said.unread else None


def ask_meaning(column: Column, key: str, what: Message, sheet: str, found: Findings) -> None:
    """Raise the question that an entry of the reading option `columns` answers."""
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
    found.problems.append(
        Question(asked, sheet, None, header, None, COLUMN + key, choices, without_toml=alone)
    )


@dataclass
class Converter:
    """Works out the `Scale` of one sheet's columns."""

    sheet: str
    recipe: Recipe
    options: ReadingOptions
    info: CaseInfo
    found: Findings

    def scale(self, column: Column, remarks: Remarks, cells: Qualifiers, bare: np.ndarray) -> Scale:
        """`cells` is what the cells say of themselves, and `bare` the numbers that say nothing."""
        own = phrases([self.info.unit, self.info.currency, self.info.period])
        said = remarks.about(column, own if column.unit in ("units", "money") else ())
        answer = self.options.for_column(remarks.key)
        scale = Scale(column, remarks.key, said, said.factor, answered=answer is not None)
        ask = partial(ask_meaning, column, remarks.key, sheet=self.sheet, found=self.found)
        if column.unit == "km":
            self._distance(scale, self.recipe.distance_unit or answer, cells, bare, ask)
            return scale
        scale.said += cells.without("multiple")
        if isinstance(answer, float):
            scale.factor = scale.multiple = answer
        elif said.unread:
            ask(Ambiguity.UNREAD(words=said.unread, name=column.name))
        elif column.unit in ("currency", "m³") and (words := _of_many_items(remarks.header)):
            ask(Ambiguity.UNREAD(words=words, name=column.name))
        elif column.unit == "degrees":
            self._degrees(scale, bare, ask)
        elif column.unit == "m³":
            # An item's volume has a measure of its own, whatever stock is counted in.
            measures, scale.said = scale.said.of("measure"), scale.said.without("measure")
            scale.factor = 0.001 if measures == ["litres"] else 1.0
            if bare.any() and cells.of("measure") == ["litres"] != said.of("measure"):
                mixed = Conversion.MIXED(units=["m³", *measures])
                self.found.problem(mixed, self.sheet, column=remarks.header)
            if measures not in ([], ["m³"], ["litres"]):
                ask(Ambiguity.UNREAD(words=measures, name=column.name))
        elif column.unit == "share" and said.of("percent"):
            # A workbook holds 25% as 0.25, so small numbers under such a header may be either.
            if column.most == 1 and len(bare) and 0 < bare.max() <= 1:
                ask(Ambiguity.PERCENT())
            scale.factor = 0.01 if len(bare) and bare.max() > 1 else 1.0
        else:
            scale.factor = said.factor / self._own_multiple(column, scale.said)
        if scale.factor != 1:
            self.found.note(Conversion.SCALED(sheet=self.sheet, name=column.name, by=scale.factor))
        if column.unit == "units":
            self._people(scale, in_matrix=not remarks.header)
        return scale

    def _own_multiple(self, column: Column, said: Qualifiers) -> float:
        """The multiple that the case itself counts in, if the column names a unit at all."""
        if column.unit == "money":
            named = said.of("multiple") or set(said.of("currency")) - {"any"}
            return self.info.money_scale if named else 1.0
        counted = column.unit == "units" and said.of("multiple") and not said.of("people")
        return qualifiers(self.info.unit, "units").factor if counted else 1.0

    def _degrees(self, scale: Scale, bare: np.ndarray, ask: Callable) -> None:
        sides = scale.said.of("side")
        own = {"north", "south"} if scale.column.name == "lat" else {"east", "west"}
        if not set(sides) <= own:
            ask(Ambiguity.UNREAD(words=sides, name=scale.column.name))
        # Numbers that all carry a minus already say which side they are on.
        elif sides in (["south"], ["west"]) and not (len(bare) and bare.max() < 0):
            scale.factor = -1.0
        if "radians" in scale.said.of("angle"):
            scale.factor *= 180 / np.pi

    def _people(self, scale: Scale, in_matrix: bool) -> None:
        said, ratio = scale.said, self.info.people_per_unit
        counted = bool(said.of("people") or (in_matrix and said.of("topic")))
        # "Kits for people affected" counts kits.
        counted &= not said.of("piece", "measure") and not mentions(
            self.info.unit, "units", "people"
        )
        stated = self.options.demand_in
        where = {"table": self.sheet, "column": None if in_matrix else scale.key}
        if scale.column.name != "demand":
            in_people = counted and bool(ratio or stated != "units")
        elif self.recipe.in_people is not None or stated or not counted:
            chosen = self.recipe.in_people
            in_people = stated == "people" if chosen is None else chosen
        else:
            unit = self.info.unit
            choices = {"people": Ambiguity.ARE_PEOPLE(), "units": Ambiguity.ARE_UNITS(unit=unit)}
            place = (self.sheet, None, where["column"], None)
            self.found.problems.append(
                Question(Ambiguity.PEOPLE(unit=unit), *place, "demand_in", choices)
            )
            return
        if in_people and ratio:
            scale.factor /= ratio
            self.found.note(Conversion.PEOPLE(sheet=self.sheet, unit=self.info.unit, ratio=ratio))
        elif in_people:
            self.found.problem(Conversion.NO_RATIO(), **where)

    def _distance(
        self,
        scale: Scale,
        answer: float | str | None,
        cells: Qualifiers,
        bare: np.ndarray,
        ask: Callable,
    ) -> None:
        said, scale.answered = scale.said, answer is not None
        units = said.of("length", "time")
        if said.of("timing") and units == ["metres"]:
            units = ["minutes"]
        if not units and cells.of("length", "time") and not bare.any():
            units = ["hours" if cells.of("time") else "km"]
        if isinstance(answer, float):
            units, scale.multiple = ["km"], answer
        elif answer in (*KM_PER, *HOURS_PER):
            units = [str(answer)]
        elif said.unread:
            return ask(Ambiguity.UNREAD(words=said.unread, name="km"))
        elif len(units) > 1 or (said.of("multiple") and not units):
            return ask(Ambiguity.NO_ONE_UNIT())
        elif (said.of("timing") or cells.of("time")) and not units:
            return ask(Ambiguity.NO_TIME_UNIT())
        if not units:
            return None
        unit = scale.unit = units[0]
        if unit in KM_PER:
            scale.factor = scale.multiple * KM_PER[unit]
            if scale.factor != 1:
                self.found.note(Conversion.LENGTHS(sheet=self.sheet, unit=Phrase(unit)))
            return None
        told = next(map(float, said.of("speed")), None)
        if speed := self.recipe.speed_kmh or self.info.speed_kmh or told:
            scale.factor, scale.speed_kmh = scale.multiple * speed * HOURS_PER[unit], speed
            self.found.note(Conversion.TIMES(sheet=self.sheet, unit=Phrase(unit), speed=speed))
        else:
            header = None if scale.key == self.sheet else scale.key
            self.found.problem(Conversion.NO_SPEED(), self.sheet, column=header)
        return None


def _of_many_items(header: str) -> list[str]:
    """The words by which a price or a volume is that of more than one item."""
    return [word for word in tokens(header) if word in ("kit", "pack", "package", "total")]
