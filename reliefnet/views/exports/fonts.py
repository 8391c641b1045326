"""Font selection and embedding for exported pictures, with a shipped font for Chinese."""

import base64
import io
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from matplotlib import font_manager, ft2font

from reliefnet.cache.memory import memoize
from reliefnet.design.plan import Plan
from reliefnet.i18n.languages import in_english, naming
from reliefnet.i18n.local_names import CaseNames
from reliefnet.i18n.wording import local
from reliefnet.messages import Command, Message
from reliefnet.views.maps.basemap import provinces_of
from reliefnet.views.maps.lettering import province_text
from reliefnet.views.maps.scene import Scene
from reliefnet.views.maps.scenes.plan import plan_scene

SHIPPED_FAMILY = "reliefnet Hei"
SHIPPED_FILE = Path(__file__).with_name("font") / "reliefnet-hei.ttf"
_OWN = "DejaVu Sans"
# Unicode's categories of controls and spaces.
_UNDRAWN = ("Cc", "Cf", "Zs", "Zl", "Zp")
# Parts of the file names of plain Chinese fonts on Linux, Windows and macOS, to be tried first.
_PREFERRED = ("notosanscjk", "sourcehansans", "wqy", "msyh", "pingfang", "hiragino", "simhei")


@dataclass(frozen=True)
class Fonts:
    """The families to draw with, in order, and the letters that none of them has."""

    families: tuple[str, ...]
    missing: str

    @property
    def refusal(self) -> Message | None:
        """Why no PNG can be drawn. It would show a box for each missing letter."""
        letters = [f"{letter} (U+{ord(letter):04X})" for letter in self.missing]
        return Command.NO_FONT(letters=letters) if letters else None


@dataclass(frozen=True)
class _Drawable:
    names: Mapping[str, str]
    modelled: bool

    def local_names(self) -> Mapping[str, str]:
        return self.names


@contextmanager
def drawable_names(plan: Plan) -> Iterator[None]:
    """Within this, a place whose local name has a letter that no font has goes by its name."""
    names = {} if in_english() else CaseNames(plan.case).local_names()
    missing = set(fonts_for(names.values()).missing)
    drawable = {name: own for name, own in names.items() if missing.isdisjoint(own)}
    with naming(_Drawable(drawable, plan.case.info.modelled)):
        yield


def plan_fonts(plan: Plan, title: str) -> Fonts:
    """The fonts for all that a slide of the plan may say."""
    info = plan.case.info
    with drawable_names(plan):
        texts = map(local, [title, info.unit, info.money_unit, *info.credits])
        return scene_fonts(plan_scene(plan), [*texts, str(plan.answer()), *plan.known_warnings])


def scene_fonts(scene: Scene, texts: Iterable[str] = ()) -> Fonts:
    """The fonts for a map and these other texts."""
    names = [*scene.marks["label"], *map(local, scene.places.regions)]
    names += map(province_text, provinces_of(scene).names)
    return fonts_for([*texts, *names, *(key.text for key in scene.legend)])


def fonts_for(texts: Iterable[str]) -> Fonts:
    letters = {letter for text in texts for letter in text}
    return _fonts_for(frozenset(c for c in letters if unicodedata.category(c) not in _UNDRAWN))


def font_face(text: str) -> str:
    """CSS that carries the shipped font's letters for this text, for a computer without any."""
    wide = frozenset(letter for letter in text if not letter.isascii())
    if not wide or not (letters := wide - _lacking(ft2font.FT2Font(str(SHIPPED_FILE)), wide)):
        return ""
    from fontTools import subset
    from fontTools.ttLib import TTFont

    font, buffer = TTFont(SHIPPED_FILE, recalcTimestamp=False), io.BytesIO()
    subsetter = subset.Subsetter(subset.Options(name_IDs=["*"]))
    subsetter.populate(text="".join(letters))
    subsetter.subset(font)
    font.flavor = "woff"
    font.save(buffer)
    address = f"data:font/woff;base64,{base64.b64encode(buffer.getvalue()).decode()}"
    return f"@font-face {{ font-family: '{SHIPPED_FAMILY}'; src: url({address}); }}"


@memoize(32)
def _fonts_for(letters: frozenset[str]) -> Fonts:
    families = [_OWN]
    # What a font has at a private-use code is not the rare character that an old list meant.
    private = {letter for letter in letters if unicodedata.category(letter) == "Co"}
    missing = _lacking(ft2font.FT2Font(font_manager.findfont(_OWN)), letters - private)
    for path in _candidates() if missing else ():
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
    return Fonts(tuple(families), "".join(sorted(missing | private)))


def _lacking(font: ft2font.FT2Font, letters: frozenset[str]) -> frozenset[str]:
    return frozenset(letter for letter in letters if not font.get_char_index(ord(letter)))


def _candidates() -> Iterator[str]:
    """A generator, so that the system's fonts are listed only if the shipped one is not enough."""
    yield str(SHIPPED_FILE)
    yield from _installed()


@cache
def _installed() -> list[str]:
    names = {path: Path(path).name.lower() for path in font_manager.findSystemFonts()}
    # The last resort has every letter, but draws each as a box.
    usable = [path for path, name in names.items() if "lastresort" not in name]
    return sorted(usable, key=lambda p: (not any(part in names[p] for part in _PREFERRED), p))
