"""Exported pictures, drawn with Matplotlib: the slide, and the briefing's map and budget curve."""

from collections.abc import Sequence

from matplotlib.ticker import PercentFormatter

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.errors import ImpossibleError
from reliefnet.i18n.wording import prose, term
from reliefnet.messages import Map, tr
from reliefnet.version import __version__
from reliefnet.views.exports.canvas import MUTED, Box, Canvas, canvas
from reliefnet.views.exports.fonts import Fonts, drawable_names, font_face, fonts_for, plan_fonts
from reliefnet.views.exports.map_drawing import draw_map
from reliefnet.views.exports.summary import leading_cards, plain_caveat, stock_rows
from reliefnet.views.maps.palette import INK
from reliefnet.views.maps.scene import Scene
from reliefnet.views.maps.scenes.plan import SITE, plan_scene
from reliefnet.views.tables.plan import made_with
from reliefnet.views.text.figures import MEASURE_TEXT, figure_label

_WIDTH, _HEIGHT, _MARGIN, _SIDE = 1280, 720, 28, 270
_SMALL_PRINT, _ROW = 8, 21


def slide(plan: Plan, title: str, region: str | None, kind: str) -> bytes:
    """A 16:9 "png" or "svg": the answer, the map, a few figures, a caveat and the credits."""
    # This waits for cross-validation, which the figures and caveats then know.
    answer = str(plan.answer(plan.review))
    fonts, across = plan_fonts(plan, title), _WIDTH - 2 * _MARGIN
    if kind == "png" and fonts.refusal:
        raise ImpossibleError(fonts.refusal)
    with drawable_names(plan), canvas(_WIDTH, _HEIGHT, fonts) as page:
        top = page.write(page.wrap(title, 16, across, 1), _MARGIN, 14, 16, color=MUTED)
        # One line, if slightly smaller letters allow it, leaves the map more room.
        size = next((s for s in (24, 22, 20, 19) if page.measure(answer, s, True) <= across), 22)
        lines = page.wrap(answer, size, across, 3, True)
        top = page.write(lines, _MARGIN, top + 2, size, weight="bold") + 10
        land = tr(Map.BORDERS if plan.case.outlines else Map.CREDIT)
        credits = prose([*map(term, plan.case.info.credits), land, f"reliefnet {__version__}"])
        small = page.wrap(credits, _SMALL_PRINT, across, 3)
        caution = page.wrap(plain_caveat(plan), 12, across, 3)
        bottom = _HEIGHT - 24 - 1.3 * (12 * len(caution) + _SMALL_PRINT * len(small))
        below = page.write(caution, _MARGIN, bottom + 6, 12)
        page.write(small, _MARGIN, below + 6, _SMALL_PRINT, color=MUTED)
        draw_map(page, plan_scene(plan), (_MARGIN, top, across - _SIDE - 24, bottom - top), region)
        _figures(page, plan, (_WIDTH - _MARGIN - _SIDE, top, _SIDE, bottom - top))
        picture = page.save(kind, title, made_with(plan.settings))
    if kind == "svg":  # embed the Chinese letters, so that they show on any computer
        return picture.replace(b"</style>", font_face(picture.decode()).encode() + b"</style>", 1)
    return picture


def _figures(page: Canvas, plan: Plan, box: Box) -> None:
    """The key figures, and under them as many of the largest stocks as there is room for."""
    left, top, width, height = box
    bottom = top + height
    for card in leading_cards(plan):
        top = page.write(page.wrap(card.label, 13, width, 2), left, top, 13)
        top = page.write([card.value], left, top - 2, 26, weight="bold", color=SITE)
        top = page.write(page.wrap(card.note, 12, width, 2), left, top - 2, 12, color=MUTED) + 12
    heading = tr("Stock, in {unit}", unit=plan.case.info.unit)
    top = page.write(page.wrap(heading, 13, width, 1, True), left, top + 2, 13, weight="bold") + 4
    for n, (name, stock) in enumerate(stock_rows(plan, int((bottom - top) // _ROW))):
        room = width - page.measure(stock, 13) - 10
        page.write(page.wrap(name, 13, room, 1), left, top + _ROW * n, 13)
        page.write([stock], left + width, top + _ROW * n, 13, ha="right")


def bare_map(
    scene: Scene, fonts: Fonts, title: str, description: str = "", region: str | None = None
) -> bytes:
    """Only a map and its legend, as an SVG for a document that says the rest."""
    with canvas(940, 540, fonts) as page:
        draw_map(page, scene, (1, 1, 938, 538), region)
        return page.save("svg", title, description)


def curve_picture(plan: Plan, curve: Sequence[Plan]) -> bytes:
    """An SVG of plans in order of budget, with `plan` marked."""
    factor, unit = plan.case.info.readable_unit(curve[-1].budget)
    measure = plan.measure
    own, value = figure_label(measure), getattr(plan, measure)
    own = tr("{figure}, on the design scenarios", figure=own) if plan.score.exhaustive else own
    lines = {
        measure: (own, APPROACHES[plan.settings.approach].colour, "-"),
        f"cross_validated_{measure}": (tr("Cross-validated"), INK, "--"),
        f"protected_{measure}": (tr("After the worst loss"), MUTED, ":"),
    }
    with canvas(1040, 300, fonts_for([unit, own])) as page:
        axes = page.axes((84, 36, 910, 210))
        for name, (label, colour, dashes) in lines.items():
            if points := [p for p in curve if getattr(p, name) is not None]:
                x, y = [p.budget * factor for p in points], [getattr(p, name) for p in points]
                axes.plot(x, y, dashes, color=colour, lw=2.2, marker="o", label=label)
        label = tr("This plan: {chance:percent}", chance=value)
        axes.plot(plan.budget * factor, value, "D", color=INK, ms=12, mec="white", label=label)
        axes.set_ylim(-0.05, 1.05)
        stock = tr("Stock, in {unit}", unit=plan.case.info.unit)
        axes.set_xlabel(stock if plan.case.unpriced else tr("Budget ({unit})", unit=unit), size=15)
        axes.set_ylabel(tr(MEASURE_TEXT[measure]["axis"]), size=15)
        axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
        axes.xaxis.set_major_formatter("{x:,.10g}")
        axes.tick_params(labelsize=14)
        axes.grid(color="#E3E6EA")
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 0.98), ncols=4, frameon=False, fontsize=15)
        title = tr("{figure} against budget", figure=figure_label(measure))
        return page.save("svg", title, made_with(plan.settings))
