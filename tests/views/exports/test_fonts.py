"""No picture shows empty boxes, even on a computer with no fonts but Matplotlib's own."""

import base64
import io
import re
from dataclasses import replace

import pytest
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from matplotlib.text import Text

from reliefnet import ImpossibleError, Settings, language, solve
from reliefnet.views.exports import fonts
from reliefnet.views.exports.canvas import Canvas
from reliefnet.views.exports.formats import Export, formats
from tools.make_font import common, needed

QUICK = Settings(samples=300)
# Neither is in GB 2312.
RARE, THAI = "\U00020bb7", "ก"


@pytest.fixture(autouse=True)
def no_installed_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    monkeypatch.setattr(fonts, "_fonts_for", fonts._fonts_for.__wrapped__)


@pytest.fixture
def drawn(monkeypatch):
    """Each text in the pictures that are saved, with the letters that its fonts lack."""
    found, save = {}, Canvas.save

    def look(page, *arguments):
        for text in page.figure.findobj(Text):
            paths = font_manager.fontManager._find_fonts_by_props(text.get_fontproperties())
            have = {code for path in paths for code in font_manager.get_font(path).get_charmap()}
            found[text.get_text()] = {c for c in text.get_text() if ord(c) not in have}
        return save(page, *arguments)

    monkeypatch.setattr(Canvas, "save", look)
    return found


def test_the_shipped_font_covers_the_catalogues_and_the_shipped_names():
    """To mend it, run tools/make_font.py."""
    have = set(map(chr, TTFont(fonts.SHIPPED_FILE).getBestCmap()))
    assert {"储", "儋"} <= needed() <= have and len(common() & have) > 6_763


def test_a_chinese_slide_has_every_letter_and_a_rare_name_falls_back(rammasun, drawn):
    rare = {"local_name": {"海口": f"海{RARE}"}}
    case = replace(
        rammasun, areas=rammasun.areas.replace(rare), facilities=rammasun.facilities.replace(rare)
    )
    with language("zh"):
        formats()["png"].make(Export(solve(case, QUICK)))
    assert {"Haikou", "海南", "台风路径"} <= set(drawn)
    assert not any(drawn.values())


def test_any_other_missing_letter_stops_the_png_but_not_the_svg(tiny, drawn):
    export = Export(solve(tiny, QUICK), THAI)
    with pytest.raises(ImpossibleError, match=r"U\+0E01.*SVG"):
        formats()["png"].make(export)
    assert THAI in formats()["svg"].make(export).decode()
    assert {THAI} in drawn.values()


@pytest.mark.parametrize("kind", ["svg", "html"])
def test_a_file_with_live_text_carries_its_chinese_letters(tiny, kind):
    with language("zh"):
        text = formats()[kind].make(Export(solve(tiny, QUICK), "甲")).decode()
    (font,) = re.findall(r"data:font/woff;base64,([^)]+)", text)
    have = set(map(chr, TTFont(io.BytesIO(base64.b64decode(font))).getBestCmap()))
    assert {"甲", "储"} <= set(re.findall(r"[\u3000-\uffef]", text)) <= have
    assert text.count(fonts.SHIPPED_FAMILY) > 2


@pytest.mark.parametrize("letter", ["\ue816", "\uef00", "\u0378"])
def test_a_private_or_unassigned_letter_stops_the_png_too(tiny, letter):
    with pytest.raises(ImpossibleError, match=f"U.{ord(letter):04X}"):
        formats()["png"].make(Export(solve(tiny, QUICK), f"Depot {letter}"))


@pytest.mark.parametrize("kind", ["svg", "html"])
def test_a_nearly_exact_forecast_is_said_wherever_the_plan_is_handed_over(tiny, kind):
    def said(cv):
        return b"nearly exact" in formats()[kind].make(Export(solve(tiny, QUICK.replace(cv=cv))))

    assert said(0.01) and not said(0.2)
