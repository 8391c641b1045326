"""Consistency checks between imported tables: correct clear errors, and ask about the rest."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reliefnet.case.schema.columns import NAMED_IN, REQUIRED, TABLES
from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import HOURS_PER, KM_PER, qualifiers
from reliefnet.case.validation.cells import numbers
from reliefnet.case.validation.doubts import totals
from reliefnet.case.validation.findings import Anomaly, Findings
from reliefnet.case.validation.geography import points, routes, strays
from reliefnet.files.formats.options import ReadingOptions
from reliefnet.files.tables.extracted import ExtractedTable
from reliefnet.files.tables.numbers.conversion import ColumnScale, ask_unit
from reliefnet.files.tables.numbers.parsing import rounded
from reliefnet.messages import Ambiguity, BadCoordinates, Conversion, Reading
from reliefnet.messages.values import Cause, Phrase

# For each reading option: the answer that corrects, its note, and the labels of both answers.
_CORRECTIONS = {
    "total_rows": ("drop", Reading.SUM_LEFT_OUT, Ambiguity.IS_TOTAL, Ambiguity.IS_NAME),
    "stray_places": ("move", Reading.MOVED, Ambiguity.MOVE, Ambiguity.IS_FAR),
    "short_routes": ("drop", Reading.ROUTES_LEFT_OUT, Ambiguity.NO_ROUTE, Ambiguity.IS_ROUTE),
}
# A table's usual speed. It spans less than a factor of 60, so only one unit of time can fit.
_DRIVING_KMH = (10.0, 120.0)


@dataclass
class ConsistencyChecker:
    """Corrects `tables` in place. They are in the case's units, and indexed like `parts`."""

    tables: dict[str, pd.DataFrame]
    parts: dict[str, ExtractedTable]
    options: ReadingOptions
    found: Findings

    def run(self) -> None:
        for name in (name for name in (*REQUIRED, "track") if name in self.tables):
            self._normalise_coordinates(name)
        # Scenarios come first: leaving out a place also removes rows that their mask counts.
        for anomaly in sorted(totals(self.tables), key=lambda a: a.table != "scenarios"):
            if self._should_correct(anomaly):
                self._drop_totals(anomaly)
        for anomaly in list(strays(self.tables)):
            self._correct_position(anomaly)
        # The unit comes first, since the other checks of routes rest on it.
        anomalies = list(routes(self.tables))
        for anomaly in [s for s in anomalies if s.kind == "unit"]:
            self._correct_unit(anomaly)
            anomalies = list(routes(self.tables))
        self._report_assumed_unit()
        self._settle_time_unit()
        short = [anomaly for anomaly in anomalies if anomaly.kind == "short_routes"]
        if dropped := [anomaly.rows for anomaly in short if self._should_correct(anomaly)]:
            self.tables["distances"] = self.tables["distances"][~np.any(dropped, axis=0)]

    def _normalise_coordinates(self, name: str) -> None:
        """Swap transposed lat and lon columns, and wrap longitudes above 180."""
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

    def _should_correct(self, anomaly: Anomaly) -> bool:
        """Whether to correct the rows. Adds a question if uncertain and unanswered."""
        option, part = anomaly.kind, self.parts[anomaly.table]
        answer, cause = getattr(self.options, option), Cause(anomaly.what)
        action, note, correct, keep = _CORRECTIONS[option]
        if answer == action or (answer is None and anomaly.certain):
            self.found.note(note(sheet=part.label, cause=cause))
            return True
        if answer is None:
            what = Ambiguity.DOUBTED(cause=cause, option=option, action=action)
            row = int(self.tables[anomaly.table].index[anomaly.rows][0])
            choices = {action: correct(), "keep": keep()}
            self.found.ask(option, choices, what, part.label, None if part.across else row)
        return False

    def _drop_totals(self, anomaly: Anomaly) -> None:
        """Leave out totals, and the rows of other tables that refer to them."""
        table = self.tables[anomaly.table]
        key = next((k for k, home in NAMED_IN.items() if home == anomaly.table), "scenario")
        names = table.loc[anomaly.rows, "scenario" if key == "scenario" else "name"]
        for name, rows in self.tables.items():
            if name == anomaly.table and key != "scenario":
                self.tables[name] = rows[~anomaly.rows].copy()
            elif key in TABLES[name].keys and key in rows:
                self.tables[name] = rows[~rows[key].isin(names)].copy()

    def _correct_position(self, anomaly: Anomaly) -> None:
        table, label = self.tables[anomaly.table], self.parts[anomaly.table].label
        if anomaly.kind == "unplaced" and "distances" not in self.tables:
            self.found.flag(label, table["name"], anomaly.rows, BadCoordinates.NULL_ISLAND())
        elif anomaly.kind == "unplaced":
            table.loc[anomaly.rows, ["lat", "lon"]] = np.nan
            self.found.note_rows(Reading.UNPLACED, label, table.index[anomaly.rows])
        elif anomaly.kind == "stray_places" and self._should_correct(anomaly):
            table.loc[anomaly.rows, ["lat", "lon"]] = anomaly.corrected

    def _report_assumed_unit(self) -> None:
        """Note, or ask about, distances that have no unit and no coordinates to check them by."""
        scale = self.parts["distances"].scales.get("km") if "distances" in self.tables else None
        places = (self.tables[name] for name in REQUIRED if name in self.tables)
        if not scale or scale.unit or all(np.isfinite(points(rows)).any() for rows in places):
            return
        label = self.parts["distances"].label
        if scale.foreign_title and not scale.parsed.unrecognised:
            what = Ambiguity.UNREAD(words=[scale.foreign_title], name="km")
            ask_unit(scale.column, scale.key, what, label, self.found)
        else:
            self.found.note(Conversion.TAKEN_AS_KM(sheet=label))

    def _settle_time_unit(self) -> None:
        """Give times without a unit the one in which the lengths are driven, or else ask."""
        part = self.parts.get("distances")
        if not part or not (scale := part.scales.get("hours")) or "hours" not in part.rows:
            return
        table, label = self.tables["distances"], part.label_of("hours")
        km, times = numbers(table, "km"), numbers(table, "hours")
        if not scale.unit and not scale.parsed.unrecognised:
            both = (km > 0) & (times > 0)
            pace = np.median(km[both] / times[both]) if both.any() else 0.0
            for unit in ("hours", "minutes", "seconds"):
                if _DRIVING_KMH[0] <= pace / HOURS_PER[unit] <= _DRIVING_KMH[1]:
                    hours = [rounded(time * HOURS_PER[unit]) for time in times]
                    table["hours"] = table["hours"].mask(times > 0, np.array(hours))
                    self.found.note(Conversion.AS_DRIVEN(sheet=label, unit=Phrase(unit)))
                    return
            ask_unit(scale.column, scale.key, Ambiguity.NO_TIME_UNIT(), label, self.found)
        elif scale.speed_kmh and "km" not in part.rows:
            self.found.note(Conversion.TIMES(sheet=label, speed=scale.speed_kmh))

    def _correct_unit(self, anomaly: Anomaly) -> None:
        """Ask if another unit would explain the numbers. If none would, the case only warns."""
        table, part = self.tables["distances"], self.parts["distances"]
        scale = part.scales.get("km")
        if scale is None or scale.answered or scale.parsed.unrecognised:
            return
        if anomaly.certain and scale.unit is None:
            metre = KM_PER["metres"]
            table["km"] = [km if isinstance(km, str) else rounded(km * metre) for km in table["km"]]
            self.found.note(Conversion.AS_FITS(sheet=part.label, unit=Phrase("metres")))
        elif anomaly.certain or set(anomaly.units) - set(HOURS_PER if scale.unit else ()):
            what = Ambiguity.WHICH_UNIT(cause=Cause(anomaly.what))
            ask_unit(scale.column, scale.key, what, part.label, self.found)


def reconcile_units(parts: Iterable[ExtractedTable], info: CaseInfo, found: Findings) -> CaseInfo:
    """Check that all columns share one measure, currency and period, and update `info`."""
    scales = [(part.label_of(name), s) for part in parts for name, s in part.scales.items()]
    speed = next((scale.speed_kmh for _, scale in scales if scale.speed_kmh), info.speed_kmh)
    info = info.replace(speed_kmh=speed)
    scales = [(sheet, scale) for sheet, scale in scales if not scale.answered]
    demanded = [m for _, s in scales if s.column.name == "demand" for m in s.parsed.of("measure")]
    if demanded and info.unit == CaseInfo().unit and not info.people_per_unit:
        info = info.replace(unit=demanded[0])
        found.note(Conversion.MEASURE(unit=Phrase(demanded[0])))

    own = {"measure": info.unit, "currency": info.currency, "period": info.period}
    for kind, text in own.items():
        stated = [(sheet, scale, m) for sheet, scale in scales for m in _meanings(scale, kind)]
        usual = qualifiers(text, "money").of(kind)
        if kind == "measure":
            usual = usual or ["piece"]
        elif not text or usual == ["any"] or (kind == "period" and not usual):
            usual = [meaning for *_, meaning in stated[:1]]
        for sheet, scale, meaning in stated:
            if meaning not in usual:
                named = text if meaning == "piece" or text else usual[0]
                what = Ambiguity.OTHER_MEASURE(stated=Phrase(meaning), usual=Phrase(named))
                ask_unit(scale.column, scale.key, what, sheet, found)
    return info


def _meanings(scale: ColumnScale, kind: str) -> list[str]:
    # Among amounts a piece is a measure too, whereas a cost "per unit" fits any.
    counted = kind == "measure" and scale.column.unit == "units" and not scale.parsed.of(kind)
    return [m for m in scale.parsed.of("piece" if counted else kind) if m != "any"]
