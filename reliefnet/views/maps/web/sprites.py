"""SVG sprite atlases of map symbols and labels, for deck.gl's IconLayer.

One kind of layer then draws them all, which spares a machine without a graphics card two shaders.
And the browser sets the text, so scripts whose letters join or run right to left come out right.
"""

import html
import json
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

from reliefnet.cache.memory import memoize
from reliefnet.views.maps.lettering import FONT_PIXELS, PROVINCE, ink_of, text_width
from reliefnet.views.maps.palette import Palette

# Pixels of an atlas to one of the screen, so that it is sharp on dense screens.
_DENSITY, _ATLAS_WIDTH = 2, 512
# Symbols are drawn at these radii and scaled from the nearest, so that outlines stay fine.
RADII = (3.0, 5.0, 8.0, 13.0)
# A symbol's picture reaches this many radii from its centre.
REACH = 2.0

Sprite = tuple[int, int, str]


@dataclass(frozen=True, eq=False)
class Atlas:
    """An SVG, and as JSON where each numbered sprite is in it."""

    picture: bytes
    mapping: bytes
    numbers: dict[tuple, int]


def symbol_svg(symbol: str, colour: str, radius: float, paper: str) -> str:
    """A disc, ring, cross (ruled out), pinned disc (kept open) or halo (picked), around 0, 0."""
    if symbol == "halo":
        return f'<circle r="{radius}" fill="none" stroke="{colour}" stroke-width="2"/>'
    if symbol == "disc":
        return f'<circle r="{radius + 0.5}" fill="{colour}" stroke="{paper}"/>'
    line = 1.0 + radius / 12
    drawn = f'<circle r="{radius}" fill="{paper}" stroke="{colour}" stroke-width="{line:.1f}"/>'
    if symbol == "pinned":
        return f'{drawn}<circle r="{0.76 * radius - 0.5:.1f}" fill="{colour}"/>'
    if symbol == "cross":
        arm = round(0.68 * radius, 1)
        path = f"M-{arm} -{arm}L{arm} {arm}M-{arm} {arm}L{arm} -{arm}"
        return f'{drawn}<path d="{path}" stroke="{colour}" stroke-width="{line + 0.4:.1f}"/>'
    return drawn


@memoize(32)
def symbol_atlas(symbols: tuple[tuple[str, str], ...], palette: Palette) -> Atlas:
    """Each symbol and colour at each of the `RADII`."""
    sprites = {}
    for radius, (symbol, colour) in product(RADII, symbols):
        drawn = symbol_svg(symbol, palette.shade(colour), radius, palette.paper)
        sprites[symbol, colour, radius] = (side := round(2 * REACH * radius)), side, drawn
    return _packed(sprites, sprites.values(), palette)


def name_height(rank: int, scale: float) -> int:
    return 2 * round(0.85 * FONT_PIXELS[rank] * scale)


@memoize(32)
def name_atlas(names: tuple[tuple[str, int], ...], scale: float, palette: Palette) -> Atlas:
    """Each text at its rank, with a halo."""
    return _packed(names, (_name(text, rank, scale, palette) for text, rank in names), palette)


def _name(text: str, rank: int, scale: float, palette: Palette) -> Sprite:
    pixels = FONT_PIXELS[rank] * scale
    # The width is only a guess, and a wider font must not be cut off.
    width = 2 * round(0.7 * text_width(text, pixels, rank >= 2) + 6)
    # Spaced letters would no longer join.
    spaced = rank == PROVINCE and text.isupper()
    legal = "".join(letter for letter in text if letter.isprintable() or letter in "\u200c\u200d")
    drawn = (
        f'<text y="{round(0.35 * pixels)}" fill="{ink_of(rank, palette)}" font-size="{pixels:.1f}" '
        f'font-weight="{700 if rank >= 2 else 400}" letter-spacing="{0.08 * pixels * spaced:.1f}" '
        f'stroke-opacity="{0.5 if rank == PROVINCE else 0.9}">{html.escape(legal)}</text>'
    )
    return min(width, _ATLAS_WIDTH), name_height(rank, scale), drawn


def _packed(keys: Iterable[tuple], sprites: Iterable[Sprite], palette: Palette) -> Atlas:
    x = y = bottom = 0
    parts, mapping = [], {}
    for n, (width, height, drawn) in enumerate(sprites):
        if x + width > _ATLAS_WIDTH:
            x, y = 0, bottom
        parts.append(f'<g transform="translate({x + width / 2} {y + height / 2})">{drawn}</g>')
        box = {"x": x, "y": y, "width": width, "height": height}
        mapping[n] = {side: _DENSITY * pixels for side, pixels in box.items()}
        x, bottom = x + width, max(bottom, y + height)
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_ATLAS_WIDTH} {bottom + 1}" '
        f'width="{_DENSITY * _ATLAS_WIDTH}" height="{_DENSITY * (bottom + 1)}">'
        "<style>text{font-family:Arial,Helvetica,sans-serif;text-anchor:middle;paint-order:stroke;"
        f"stroke:{palette.paper};stroke-width:3;stroke-linejoin:round;unicode-bidi:plaintext}}</style>"
        # A wholly clear ground counts as black when it is scaled, and would fringe the halos.
        f'<rect width="100%" height="100%" fill="{palette.paper}" opacity="0.004"/>'
        f"{''.join(parts)}</svg>"
    )
    numbers = {key: n for n, key in enumerate(keys)}
    return Atlas(picture.encode(), json.dumps(mapping).encode(), numbers)
