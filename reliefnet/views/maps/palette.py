"""Light and dark colour palettes for a map's background and labels."""

import colorsys
from dataclasses import dataclass

INK, ALARM = "#1B2733", "#BD0026"


@dataclass(frozen=True)
class Palette:
    """`region` fills the provinces that hold a place; `paper` outlines marks and letters."""

    sea: str
    land: str
    coast: str
    region: str
    border: str
    paper: str
    ink: str
    text: str
    faint: str
    dark: bool

    def shade(self, colour: str) -> str:
        """A scene's colour on this ground. In the dark all grow lighter, and keep their order."""
        if not self.dark:
            return colour
        if colour == INK:
            return self.ink
        hue, light, strength = colorsys.rgb_to_hls(*(v / 255 for v in bytes.fromhex(colour[1:])))
        lighter = colorsys.hls_to_rgb(hue, 0.4 + 0.42 * light, strength)
        return "#" + bytes(round(255 * v) for v in lighter).hex().upper()


LIGHT = Palette(
    sea="#D3E4EF",
    land="#EEECE6",
    coast="#B9C4CA",
    region="#FFFFFF",
    border="#BDB9AE",
    paper="#FFFFFF",
    ink=INK,
    text="#3A424B",
    faint="#857F70",
    dark=False,
)
DARK = Palette(
    sea="#121E2B",
    land="#22272E",
    coast="#39434D",
    region="#313842",
    border="#59636F",
    paper="#1A1F26",
    ink="#FFFFFF",
    text="#D5DBE1",
    faint="#98A2AD",
    dark=True,
)
