"""Settling what the tables doubt in one another: mend what is sure, and ask about the rest."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.case.schema.columns import NAMED_IN, REQUIRED, TABLES
from reliefnet.case.schema.qualifiers import HOURS_PER, KM_PER
from reliefnet.case.validation.doubts import Suspicion, numbers, totals
from reliefnet.case.validation.findings import Findings, Question, row_ranges
from reliefnet.case.validation.geography import points, routes, strays
from reliefnet.files.formats.options import ReadingOptions
from reliefnet.files.tables.conversion import ask_meaning
from reliefnet.files.tables.numerals import rounded
from reliefnet.files.tables.part import Part
from reliefnet.messages import Ambiguity, BadCoordinates, Conversion, Reading, Template
from reliefnet.messages.values import Cause, Phrase


@dataclass
class Review:
    """Changes `tables`, which are in the case's units and indexed by the rows of their `parts`."""

    tables: dict[str, pd.DataFrame]
    parts: dict[str, Part]
    options: ReadingOptions
    found: Findings

    def run(self) -> None:
        for name in (name for name in (*REQUIRED, "track") if name in self.tables):
            self._conventions(name)
        for suspicion in list(totals(self.tables)):
            if self._settled(suspicion, Ambiguity.IS_TOTAL, Ambiguity.IS_NAME):
                self._drop(suspicion)
        for suspicion in list(strays(self.tables)):
            self._place(suspicion)
        # The unit comes first, since the other checks of routes rest on it.
        doubted = list(routes(self.tables))
        for suspicion in [s for s in doubted if s.kind == "unit"]:
            self._unit(suspicion)
            doubted = list(routes(self.tables))
        self._unchecked_unit()
        doubted = [s for s in doubted if s.kind == "short_routes"]
        dropped = [s for s in doubted if self._settled(s, Ambiguity.NO_ROUTE, Ambiguity.IS_ROUTE)]
        if dropped:
            rows = np.any([suspicion.rows for suspicion in dropped], axis=0)
            self.tables["distances"] = self.tables["distances"][~rows]

    def _conventions(self, name: str) -> None:
        """Coordinates in each other's columns, and longitudes that run to 360."""
        table, label = self.tables[name], self.parts[name].label
        lat, lon = numbers(table, "lat"), numbers(table, "lon")
        beyond = (np.abs(lat) > 90) & (np.abs(lat) <= 360)
        mostly = 2 * beyond.sum() > np.isfinite(lat).sum()
        if mostly and "lon" in table and not (np.abs(lon) > 90).any():
            table["lat"], table["lon"], lon = table["lon"], table["lat"], lat
            self.found.note(Reading.SWAPPED(sheet=label))
        if (east := (lon > 180) & (lon <= 360)).any():
            table["lon"] = table["lon"].mask(east, np.round(lon - 360, 9))
            self.found.note(Conversion.LONGITUDES(sheet=label))

    def _settled(self, suspicion: Suspicion, mend: Template, keep: Template) -> bool:
        """Whether to mend the rows. If that is for the planner to say, it is asked."""
        option, part = suspicion.kind, self.parts[suspicion.table]
        answer, cause = getattr(self.options, option), Cause(suspicion.what)
        action = "move" if option == "stray_places" else "drop"
        if answer == action or (answer is None and suspicion.sure):
            note = {"total_rows": Reading.SUM_LEFT_OUT, "stray_places": Reading.MOVED}
            self.found.note(
                note.get(option, Reading.ROUTES_LEFT_OUT)(sheet=part.label, cause=cause)
            )
            return True
        if answer is None:
            what = Ambiguity.DOUBTED(cause=cause, option=option, action=action)
            row = int(self.tables[suspicion.table].index[suspicion.rows][0])
            choices = {action: mend(), "keep": keep()}
            place = (part.label, None if part.across else row, None, None)
            self.found.problems.append(Question(what, *place, option, choices))
        return False

    def _drop(self, suspicion: Suspicion) -> None:
        """Leave out totals, and the rows of other tables that refer to them."""
        table = self.tables[suspicion.table]
        key = next((k for k, home in NAMED_IN.items() if home == suspicion.table), "scenario")
        names = table.loc[suspicion.rows, "scenario" if key == "scenario" else "name"]
        for name, rows in self.tables.items():
            if name == suspicion.table and key != "scenario":
                self.tables[name] = rows[~suspicion.rows].copy()
            elif key in TABLES[name].keys and key in rows:
                self.tables[name] = rows[~rows[key].isin(names)].copy()

    def _place(self, suspicion: Suspicion) -> None:
        table, label = self.tables[suspicion.table], self.parts[suspicion.table].label
        if suspicion.kind == "unplaced" and "distances" not in self.tables:
            self.found.flag(label, table["name"], suspicion.rows, BadCoordinates.NULL_ISLAND())
        elif suspicion.kind == "unplaced":
            table.loc[suspicion.rows, ["lat", "lon"]] = np.nan
            rows = row_ranges(table.index[suspicion.rows])
            self.found.note(Reading.UNPLACED(sheet=label, rows=rows))
        elif suspicion.kind == "stray_places" and self._settled(
            suspicion, Ambiguity.MOVE, Ambiguity.IS_FAR
        ):
            table.loc[suspicion.rows, ["lat", "lon"]] = suspicion.mended

    def _unchecked_unit(self) -> None:
        """Distances in no stated unit, which no coordinates confirm, are not km without a word."""
        scale = self.parts["distances"].scales.get("km") if "distances" in self.tables else None
        places = (self.tables[name] for name in REQUIRED if name in self.tables)
        if not scale or scale.unit or all(np.isfinite(points(rows)).any() for rows in places):
            return
        label = self.parts["distances"].label
        if scale.foreign_title and not scale.said.unread:
            what = Ambiguity.UNREAD(words=[scale.foreign_title], name="km")
            ask_meaning(scale.column, scale.key, what, label, self.found)
        else:
            self.found.note(Conversion.TAKEN_AS_KM(sheet=label))

    def _unit(self, suspicion: Suspicion) -> None:
        """Ask if another unit would explain the numbers. If none would, the case only warns."""
        table, part = self.tables["distances"], self.parts["distances"]
        scale = part.scales.get("km")
        if (
            scale is None
            or scale.answered
            or scale.said.unread
            or scale.said.of("timing")
            or scale.unit in HOURS_PER
        ):
            return
        if suspicion.sure and scale.unit is None:
            table["km"] = [
                cell if isinstance(cell, str) else rounded(cell * KM_PER["metres"])
                for cell in table["km"]
            ]
            self.found.note(Conversion.AS_FITS(sheet=part.label, unit=Phrase("metres")))
        elif suspicion.sure or set(suspicion.units) - set(HOURS_PER if scale.unit else ()):
            what = Ambiguity.WHICH_UNIT(cause=Cause(suspicion.what))
            ask_meaning(scale.column, scale.key, what, part.label, self.found)
