"""A plan's map as a PNG or SVG slide, or as a bare map for the briefing."""

from reliefnet.design.plan import Plan
from reliefnet.errors import ImpossibleError
from reliefnet.i18n.wording import prose, term
from reliefnet.messages import Map, tr
from reliefnet.views.exports.canvas import MUTED, canvas
from reliefnet.views.exports.fonts import drawable_names, font_face, plan_fonts
from reliefnet.views.exports.map_drawing import draw_map
from reliefnet.views.maps.scenes.plan import plan_scene
from reliefnet.views.tables.plan import made_with
from reliefnet.views.text.caveats import warnings_for_readers

_WIDTH, _HEIGHT, _MARGIN, _SIDE = 1280, 720, 24, 330
_SMALL_PRINT = 8.5


def slide(plan: Plan, title: str, region: str | None, kind: str) -> bytes:
    """A 16:9 "png" or "svg" with the answer, the map, its legend, the caveats and the credits."""
    fonts, origin, across = plan_fonts(plan, title), made_with(plan.settings), _WIDTH - 2 * _MARGIN
    if kind == "png" and fonts.refusal:
        raise ImpossibleError(fonts.refusal)
    with drawable_names(plan), canvas(_WIDTH, _HEIGHT, fonts) as page:
        top = page.write(page.wrap(title, 24, across, 1, True), _MARGIN, 14, 24, weight="bold")
        top = page.write(page.wrap(plan.summary(), 16, across, 3), _MARGIN, top + 2, 16) + 8
        cautions = prose(warnings_for_readers(plan))
        credits = prose([tr(Map.CREDIT), *map(term, plan.case.info.credits)])
        warnings = page.wrap(cautions, 11, across, 4)
        small = [
            line for text in (credits, origin) for line in page.wrap(text, _SMALL_PRINT, across, 3)
        ]
        bottom = _HEIGHT - 14 - 1.3 * (11 * len(warnings) + _SMALL_PRINT * len(small))
        page.write(
            small, _MARGIN, page.write(warnings, _MARGIN, bottom + 5, 11), _SMALL_PRINT, color=MUTED
        )
        height, width = int(bottom - top), across - _SIDE - 16
        side = _WIDTH - _MARGIN - _SIDE, top, _SIDE, height
        draw_map(page, plan_scene(plan), (_MARGIN, top, width, height), side, region)
        picture = page.save(kind, title, origin)
    if kind == "svg":  # embed the Chinese letters, so that they show on any computer
        return picture.replace(b"</style>", font_face(picture.decode()).encode() + b"</style>", 1)
    return picture


def bare_map(plan: Plan, title: str, region: str | None = None) -> bytes:
    """Only the map and its legend, as an SVG for a document that says the rest."""
    with drawable_names(plan), canvas(1040, 540, plan_fonts(plan, title)) as page:
        draw_map(page, plan_scene(plan), (1, 1, 730, 538), (743, 1, 296, 538), region)
        return page.save("svg", title, made_with(plan.settings))
