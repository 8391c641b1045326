"""Fonts for pictures. Matplotlib's own lacks Chinese, among other scripts."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from matplotlib import font_manager, ft2font

from reliefnet.caching import memoize
from reliefnet.design.plan import Plan
from reliefnet.messages import tr
from reliefnet.views.maps.lettering import province_text
from reliefnet.views.maps.names import shown_names
from reliefnet.views.maps.plan_scene import plan_scene
from reliefnet.views.maps.provinces import provinces_of

_OWN = "DejaVu Sans"
# Parts of the file names of plain Chinese fonts on Linux, Windows and macOS, to be tried first.
_PREFERRED = ("notosanscjk", "sourcehansans", "wqy", "msyh", "pingfang", "hiragino", "simhei")


@dataclass(frozen=True)
class Fonts:
    """The families to draw with, in order, and the letters that none of them has."""

    families: tuple[str, ...]
    missing: str

    @property
    def note(self) -> str:
        """What to tell the reader. It uses no letter that is itself missing."""
        if not self.missing:
            return ""
        return tr("""Some names are drawn as boxes in the PNG map, since no font on this computer
            has their letters. For Chinese, install Noto Sans CJK or WenQuanYi Micro Hei and start
            reliefnet again, or use the SVG map.""")


def plan_fonts(plan: Plan, title: str) -> Fonts:
    """The fonts for all that a picture of the plan may say."""
    network, info = plan.case.network, plan.case.info
    names = [*shown_names(network.sites), *shown_names(network.areas), *network.regions]
    if network.has_map:
        names += map(province_text, provinces_of(plan_scene(plan)).names)
    return fonts_for([title, info.unit, info.money_unit, *info.credits, *names])


def fonts_for(texts: Iterable[str]) -> Fonts:
    return _fonts_for(
        frozenset(letter for text in texts for letter in text if letter.isprintable())
    )


@memoize(32)
def _fonts_for(letters: frozenset[str]) -> Fonts:
    families = [_OWN]
    missing = _lacking(ft2font.FT2Font(font_manager.findfont(_OWN)), letters)
    for path in _installed() if missing else ():
        try:
            font = ft2font.FT2Font(path)
            if font.scalable and (rest := _lacking(font, missing)) != missing:
                # Matplotlib's list of fonts may be older than the font.
                font_manager.fontManager.addfont(path)
                families.append(font_manager.ttfFontProperty(font).name)
                missing = rest
        except (OSError, RuntimeError, NotImplementedError):  # a font that FreeType cannot use
            continue
        if not missing:
            break
    return Fonts(tuple(families), "".join(sorted(missing)))


def _lacking(font: ft2font.FT2Font, letters: frozenset[str]) -> frozenset[str]:
    return frozenset(letter for letter in letters if not font.get_char_index(ord(letter)))


@cache
def _installed() -> list[str]:
    names = {path: Path(path).name.lower() for path in font_manager.findSystemFonts()}
    # The last resort has every letter, but draws each as a box.
    usable = [path for path, name in names.items() if "lastresort" not in name]
    return sorted(usable, key=lambda p: (not any(part in names[p] for part in _PREFERRED), p))
