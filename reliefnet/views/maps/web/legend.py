"""A map's legend, as HTML for the dashboard."""

import html
from collections.abc import Sequence
from urllib.parse import quote

from reliefnet.views.maps.palette import Palette
from reliefnet.views.maps.scene import Key
from reliefnet.views.maps.web.sprites import symbol_svg


def legend_html(keys: Sequence[Key], palette: Palette, hint: str = "") -> str:
    """The legend as one line that wraps, with a `hint` at its far end."""
    entries = "".join(
        '<span style="display:inline-flex;align-items:center;gap:.35em">'
        f"{_symbol(key, palette)}{html.escape(key.text)}</span>"
        for key in keys
    )
    if hint:
        entries += f'<span style="margin-left:auto;opacity:.7">{html.escape(hint)}</span>'
    style = "display:flex;flex-wrap:wrap;gap:0 1em;font-size:.85em"
    return f'<div class="legend" style="{style}">{entries}</div>'


def _symbol(key: Key, palette: Palette) -> str:
    colour = palette.shade(key.colour)
    if key.symbol == "line":
        return f'<span style="width:1.3em;height:3px;background:{colour}"></span>'
    drawn = symbol_svg(key.symbol, colour, 6, palette.paper)
    picture = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-7 -7 14 14">{drawn}</svg>'
    return f'<img alt="" style="width:1em;height:1em" src="data:image/svg+xml,{quote(picture)}">'
