"""Export a plan as a self-contained HTML report, which prints to two or three pages."""

import re

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from reliefnet.analysis.budget.curves import budget_range, trace
from reliefnet.analysis.forecast.outlook import Forecast
from reliefnet.analysis.forecast.threat import TRACKS
from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.design.tolerances import SOLVER_NOISE
from reliefnet.errors import ReliefnetError
from reliefnet.i18n.languages import locale_name
from reliefnet.i18n.wording import labelled, local, prose, term
from reliefnet.messages import Ahead, Map, Remark, tr, trn
from reliefnet.version import __version__
from reliefnet.views.charts.arrival import arrival_svg
from reliefnet.views.charts.inventory import need_parts
from reliefnet.views.exports.fonts import drawable_names, font_face, plan_fonts, scene_fonts
from reliefnet.views.exports.pictures import bare_map, curve_picture
from reliefnet.views.exports.summary import leading_cards, leading_caveats, stock_rows
from reliefnet.views.exports.today import today_sections
from reliefnet.views.maps.scenes.forecast import forecast_scene
from reliefnet.views.maps.scenes.plan import plan_scene
from reliefnet.views.tables.inventory import stock_beside, today_report
from reliefnet.views.tables.plan import made_with
from reliefnet.views.text import figures, forecast, inventory
from reliefnet.views.text.cards import key_cards
from reliefnet.views.text.caveats import ranked_caveats
from reliefnet.views.text.curves import curve_sentence
from reliefnet.views.text.delivery import reached_sentence
from reliefnet.views.text.plan import bound_sentence, other_figures, search_sentence
from reliefnet.views.text.risks import main_risks
from reliefnet.views.text.settings import setting_lines

_MOST_SITES, _MOVES = 24, 5
_POINTS, _POOLED_POINTS = 13, 7
_TEMPLATES = Environment(
    loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined
)
_TEMPLATES.globals.update(tr=tr, trn=trn, prose=prose)
# Where the template takes the letters that it uses.
_FONT = "/* font */"


def briefing(
    plan: Plan, title: str, region: str | None = None, spend: float | None = None
) -> bytes:
    info, has_map = plan.case.info, plan.case.network.has_map
    # The warnings come first, since they wait for cross-validation.
    notes = dict.fromkeys([*plan.warnings, *map(str, ranked_caveats(plan))])
    unsafe = [tr(Remark.UNSAFE)] if not plan.by_share and plan.chance < 0.5 else []
    leading = [*unsafe, *map(str, leading_caveats(plan))]
    curve, curve_text = _budget_curve(plan)
    today = today_report(plan, spend)
    meanings = [(card.label, "", card.meaning) for card in leading_cards(plan)]
    meanings += [
        (label, tr("{figure}.", figure=v), means) for label, v, means in other_figures(plan)
    ]
    template = _TEMPLATES.get_template("briefing.html")
    html = template.render(
        language=locale_name().replace("_", "-"),
        gap=prose(["<", ">"])[1:-1],  # what stands between two sentences
        title=title,
        answer=plan.summary(),
        bound=bound_sentence(plan),
        approach=figures.approach_name(plan),
        method=str(APPROACHES[plan.settings.approach].description),
        figures=key_cards(plan),
        leading=leading,
        warnings=[note for note in notes if note not in leading],
        unpriced=plan.case.unpriced,
        version=__version__,
        map=_map(plan, title, region) if has_map else "",
        unit=info.unit,
        sites=stock_rows(plan, _MOST_SITES, both_names=True),
        arrival=Markup(arrival_svg(plan, stock_beside(plan))),
        arrival_text=reached_sentence(plan),
        today=today,
        to_buy=inventory.purchase_sentence(today.steps, info)
        if today and today.today.inventory
        else "",
        sections=today_sections(today, _MOVES) if today else (),
        bars=need_parts(today.held) if today else (),
        curve=_inline(curve_picture(plan, curve), "curve") if curve else "",
        curve_text=curve_text,
        risks=main_risks(plan),
        meanings=[*meanings, (tr("Search"), search_sentence(plan), "")],
        settings=setting_lines(plan),
        defaults=plan.defaults,
        credits=[*map(term, info.credits), *([tr(Map.CREDIT)] if has_map else [])],
        made_with=made_with(plan.settings),
    )
    return html.replace(_FONT, font_face(html), 1).encode()


def forecast_page(found: Forecast) -> bytes:
    """One page on a coming storm: the moves, the map and the caveat."""
    title = labelled(local(found.case.info.title), forecast.title(found))
    scene, (urgent, notes) = forecast_scene(found), forecast.notes(found)
    html = _TEMPLATES.get_template("forecast.html").render(
        language=locale_name().replace("_", "-"),
        title=title,
        made_with=f"reliefnet {__version__}",
        answer=forecast.answer(found),
        warnings=[*urgent, Ahead.ROUGH()],
        figures=forecast.cards(found),
        moves=forecast.moves_text(found),
        remarks=prose([forecast.remarks(found), forecast.outcome(found)]),
        map=_inline(bare_map(scene, scene_fonts(scene), title), "map"),
        small_print=prose([*notes, Ahead.METHOD(n=TRACKS), Map.CREDIT()]),
    )
    return html.replace(_FONT, font_face(html), 1).encode()


def _map(plan: Plan, title: str, region: str | None) -> Markup:
    with drawable_names(plan):
        return _inline(
            bare_map(plan_scene(plan), plan_fonts(plan, title), title, "", region), "map"
        )


def _budget_curve(plan: Plan) -> tuple[list[Plan], str]:
    """Plans around this one in order of budget, and what they show."""
    case, settings = plan.case, plan.settings
    points = _POOLED_POINTS if APPROACHES[settings.approach].pools else _POINTS
    try:
        low, high = budget_range(case, settings)
        # Past a plan that is already fairly safe, the rest of the range would be a flat line.
        near = (plan.chance >= 0.5 or plan.by_share) and plan.budget > low
        top = min(high, 2 * plan.budget - low) if near else high
        others = list(trace(case, settings, points, max(top, plan.budget)))
    except ReliefnetError as error:
        return [], tr("No curve could be drawn. {reason}", reason=error)
    others = [p for p in others if abs(p.budget - plan.budget) > SOLVER_NOISE * plan.budget]
    curve = sorted([plan, *others], key=lambda point: point.budget)
    caption = tr("Each point is a plan designed for that budget.")
    return curve, prose([caption, curve_sentence(curve, plan, wait=False).parts()[0]])


def _inline(svg: bytes, name: str) -> Markup:
    """An SVG without its XML header, and with ids that no other picture on the page has."""
    text = svg.decode()
    text = re.sub(r"<metadata>.*?</metadata>", "", text[text.index("<svg") :], flags=re.DOTALL)
    return Markup(re.sub(r'<g id="', f'<g id="{name}-', text))
