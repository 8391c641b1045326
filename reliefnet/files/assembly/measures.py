"""All columns must count stock in one measure, and money in one currency and period."""

from collections.abc import Iterable

from reliefnet.case.schema.info import CaseInfo
from reliefnet.case.schema.qualifiers import qualifiers
from reliefnet.case.validation.findings import Findings
from reliefnet.files.tables.conversion import Scale, ask_meaning
from reliefnet.files.tables.part import Part
from reliefnet.messages import Ambiguity, Conversion
from reliefnet.messages.values import Phrase


def agreed_info(parts: Iterable[Part], info: CaseInfo, found: Findings) -> CaseInfo:
    """`info` with the measure and speed that the files state. A column that differs is asked."""
    scales = [(part.label_of(name), s) for part in parts for name, s in part.scales.items()]
    speed = next((scale.speed_kmh for _, scale in scales if scale.speed_kmh), info.speed_kmh)
    info = info.replace(speed_kmh=speed)
    scales = [(sheet, scale) for sheet, scale in scales if not scale.answered]
    demanded = [m for _, s in scales if s.column.name == "demand" for m in s.said.of("measure")]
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
                ask_meaning(scale.column, scale.key, what, sheet, found)
    return info


def _meanings(scale: Scale, kind: str) -> list[str]:
    # Among amounts a piece is a measure too, whereas a cost "per unit" fits any.
    counted = kind == "measure" and scale.column.unit == "units" and not scale.said.of(kind)
    return [meaning for meaning in scale.said.of("piece" if counted else kind) if meaning != "any"]
