"""Labels in scripts whose letters join, stack or run right to left.

deck.gl sets text letter by letter, left to right. These labels go to it as small SVG pictures,
which the browser sets as it would any other text.
"""

import html
import unicodedata
from typing import Any
from urllib.parse import quote

from reliefnet.views.maps.labels import text_size

# Pixels of the picture to one of the screen, so that it is sharp on dense screens.
_DENSITY = 2


def needs_shaping(text: str) -> bool:
    return any(
        unicodedata.bidirectional(letter) in ("R", "AL") or unicodedata.category(letter)[0] == "M"
        for letter in text
    )


def label_icon(text: str, pixels: float, bold: bool, colour: str) -> dict[str, Any]:
    """An icon for deck.gl's IconLayer, twice as high as the font, with the text in its middle."""
    width, height = round(1.5 * text_size(text, pixels)[0]) + 8, round(2 * pixels)
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{_DENSITY * width}" height="{_DENSITY * height}">'
        f'<text x="50%" y="50%" text-anchor="middle" dominant-baseline="central" fill="{colour}" '
        f'font-family="sans-serif" font-size="{pixels}" font-weight="{700 if bold else 400}" '
        'stroke="white" stroke-width="3" stroke-linejoin="round" paint-order="stroke" '
        f'style="unicode-bidi:plaintext">{html.escape(text)}</text></svg>'
    )
    url = f"data:image/svg+xml;charset=utf-8,{quote(picture)}"
    return {"url": url, "width": _DENSITY * width, "height": _DENSITY * height}
