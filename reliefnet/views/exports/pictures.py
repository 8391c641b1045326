"""Exported pictures, drawn with Matplotlib: the slide, and the briefing's map and budget curve."""

from collections.abc import Sequence

from matplotlib.ticker import PercentFormatter

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.errors import ImpossibleError
from reliefnet.i18n.wording import aside, labelled, prose, term
from reliefnet.messages import Map, tr
from reliefnet.version import __version__
from reliefnet.views.exports.canvas import MUTED, canvas
from reliefnet.views.exports.fonts import drawable_names, font_face, fonts_for, plan_fonts
from reliefnet.views.exports.map_drawing import draw_map
from reliefnet.views.maps.palette import INK
from reliefnet.views.maps.scenes.plan import plan_scene
from reliefnet.views.tables.plan import made_with
from reliefnet.views.text.cards import key_cards
from reliefnet.views.text.caveats import warnings_for_readers
from reliefnet.views.text.delivery import reached_sentence
from reliefnet.views.text.figures import MEASURE_TEXT, figure_label, is_timed
from reliefnet.views.text.settings import conditions_phrase

_WIDTH, _HEIGHT, _MARGIN, _SIDE = 1280, 720, 24, 330
_SMALL_PRINT = 8.5


def slide(plan: Plan, title: str, region: str | None, kind: str) -> bytes:
    """A 16:9 "png" or "svg" with the answer, the map, its legend, the caveats and the credits."""
    fonts, origin, across = plan_fonts(plan, title), made_with(plan.settings), _WIDTH - 2 * _MARGIN
    if kind == "png" and fonts.refusal:
        raise ImpossibleError(fonts.refusal)
    with drawable_names(plan), canvas(_WIDTH, _HEIGHT, fonts) as page:
        top = page.write(page.wrap(title, 24, across, 1, True), _MARGIN, 14, 24, weight="bold")
        top = page.write(page.wrap(plan.summary(), 16, across, 3), _MARGIN, top + 2, 16)
        top = page.write(page.wrap(_evidence(plan), 13, across, 2), _MARGIN, top, 13, color=MUTED)
        top += 8
        cautions = prose(warnings_for_readers(plan))
        credits = prose([tr(Map.CREDIT), *map(term, plan.case.info.credits)])
        warnings = page.wrap(cautions, 11, across, 4)
        small = page.wrap(credits, _SMALL_PRINT, across, 3)
        tested = tr("Tested on {conditions}.", conditions=conditions_phrase(plan))
        small += page.wrap(prose([tested, f"reliefnet {__version__}"]), _SMALL_PRINT, across, 2)
        bottom = _HEIGHT - 14 - 1.3 * (11 * len(warnings) + _SMALL_PRINT * len(small))
        below = page.write(warnings, _MARGIN, bottom + 5, 11)
        page.write(small, _MARGIN, below, _SMALL_PRINT, color=MUTED)
        height, width = int(bottom - top), across - _SIDE - 16
        side = _WIDTH - _MARGIN - _SIDE, top, _SIDE, height
        draw_map(page, plan_scene(plan), (_MARGIN, top, width, height), side, region)
        picture = page.save(kind, title, origin)
    if kind == "svg":  # embed the Chinese letters, so that they show on any computer
        return picture.replace(b"</style>", font_face(picture.decode()).encode() + b"</style>", 1)
    return picture


def _evidence(plan: Plan) -> str:
    """How soon help arrives, and the qualifiers that a short headline leaves to the key figures."""
    if not plan.by_share:
        return reached_sentence(plan)
    card = key_cards(plan)[1 if is_timed(plan) else 0]
    figure = tr("{figure}.", figure=labelled(card.label, aside(card.value, card.note)))
    return prose([figure, reached_sentence(plan)])


def bare_map(plan: Plan, title: str, region: str | None = None) -> bytes:
    """Only the map and its legend, as an SVG for a document that says the rest."""
    with drawable_names(plan), canvas(1040, 540, plan_fonts(plan, title)) as page:
        draw_map(page, plan_scene(plan), (1, 1, 730, 538), (743, 1, 296, 538), region)
        return page.save("svg", title, made_with(plan.settings))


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
        axes.set_xlabel(tr("Budget ({unit})", unit=unit), size=15)
        axes.set_ylabel(tr(MEASURE_TEXT[measure]["axis"]), size=15)
        axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
        axes.xaxis.set_major_formatter("{x:,.10g}")
        axes.tick_params(labelsize=14)
        axes.grid(color="#E3E6EA")
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 0.98), ncols=4, frameon=False, fontsize=15)
        title = tr("{figure} against budget", figure=figure_label(measure))
        return page.save("svg", title, made_with(plan.settings))
