"""A Matplotlib figure measured in pixels from its top left corner, safe to use from any thread."""

import io
import logging
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from reliefnet.i18n.wording import wrapped
from reliefnet.views.exports.fonts import Fonts
from reliefnet.views.maps.palette import INK

MUTED = "#55606C"
# At this resolution a point is a pixel, for text and lines alike.
_DPI = 72
_PNG_SCALE = 2
# Matplotlib's settings belong to the whole process.
_LOCK = threading.Lock()
# Few Chinese fonts have a bold face. The regular one will do, without a line in the log each time.
logging.getLogger("matplotlib.font_manager").addFilter(
    lambda record: "Failed to find font weight" not in record.getMessage()
)

Box = tuple[float, float, float, float]


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.figure = Figure((width / _DPI, height / _DPI), _DPI, facecolor="white")
        self._renderer = FigureCanvasAgg(self.figure).get_renderer()

    def axes(self, box: Box) -> Axes:
        """Axes at left, top, width and height."""
        left, top, width, height = box
        x, y = self.width, self.height
        return self.figure.add_axes((left / x, 1 - (top + height) / y, width / x, height / y))

    def measure(self, text: str, size: float, bold: bool = False) -> float:
        font = FontProperties(size=size, weight="bold" if bold else "normal")
        return self._renderer.get_text_width_height_descent(text, font, False)[0]

    def wrap(
        self, text: str, size: float, width: float, most: int, bold: bool = False
    ) -> list[str]:
        """At most `most` lines that fit the width, ending in an ellipsis if the text is cut."""
        lines = [*islice(wrapped(text, width, lambda s: self.measure(s, size, bold)), most + 1)]
        return lines if len(lines) <= most else [*lines[: most - 1], lines[most - 1][:-1] + "…"]

    def write(self, lines: list[str], left: float, top: float, size: float, **style: Any) -> float:
        """Write lines downwards, and return where they end."""
        for line in lines:
            self.figure.text(
                left / self.width, 1 - (top + size) / self.height, line, size=size, **style
            )
            top += 1.3 * size
        return top

    def save(self, kind: str, title: str, description: str) -> bytes:
        """The picture as "png" or "svg"."""
        metadata = {"Title": title, "Description": description}
        extra = {"Date": None, "Creator": None} if kind == "svg" else {"Software": None}
        buffer = io.BytesIO()
        self.figure.savefig(buffer, format=kind, dpi=_DPI * _PNG_SCALE, metadata=metadata | extra)
        return buffer.getvalue()


@contextmanager
def canvas(width: int, height: int, fonts: Fonts) -> Iterator[Canvas]:
    """Draw and save inside this block, where the user's own Matplotlib style has no say."""
    style: Any = {
        **{key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"},
        "font.family": [*fonts.families, "sans-serif"],
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
        "text.color": INK,
        "text.parse_math": False,
        "text.hinting": "no_hinting",
        "svg.fonttype": "none",
        "svg.hashsalt": "reliefnet",
    }
    with _LOCK, mpl.rc_context(style), warnings.catch_warnings():
        # Only an SVG is drawn with letters missing. Its viewer brings the fonts.
        warnings.filterwarnings(
            "ignore", "Glyph .* missing from font|Matplotlib currently does not"
        )
        yield Canvas(width, height)
