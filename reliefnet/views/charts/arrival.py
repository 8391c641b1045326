"""Draw a small SVG chart of the share of demand met against hours since the disaster.

Plotly would cost the browser a fifth of a second at every step of the budget slider.
"""

from collections.abc import Iterator
from html import escape

import numpy as np

from reliefnet.analysis.risk.routes import Waited
from reliefnet.arrays import Floats
from reliefnet.design.delivery import Delivered
from reliefnet.i18n.wording import clauses, labelled, percent
from reliefnet.messages import tr

_HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 220, 42, 26, 42, 38
# Both show on a light and on a dark page.
_PLAN, _TODAY = "#2B83C6", "#D9822B"
_STEPS = 120
# The axis ends where every curve has risen this far.
_LEVELLED = 0.99
_HOUR_STEPS = (1, 2, 3, 6, 12, 24, 48, 168)
_SHARE_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25)


def arrival_svg(
    plan: Delivered | Waited,
    today: Delivered | Waited | None = None,
    width: int = 460,
    names: tuple[str, str] | None = None,
) -> str:
    """The share of all need that is met by each hour. Text takes the page's own colour."""
    names = names or (tr("This plan"), tr("Today's stock"))
    stocks = {_PLAN: (names[0], plan)}
    if today is not None:
        stocks[_TODAY] = names[1], today
    horizon = plan.wait.horizon
    latest = max(_levels_off(stock) for _, stock in stocks.values()) or horizon
    across = _ticks(min(max(latest, 6.0), horizon), _HOUR_STEPS, 6)
    up = _ticks(max(stock.reached_share for _, stock in stocks.values()) or 1.0, _SHARE_STEPS, 5)

    def x(hours: float) -> float:
        return _LEFT + (width - _LEFT - _RIGHT) * hours / across[-1]

    def y(share: float) -> float:
        return _HEIGHT - _BOTTOM - (_HEIGHT - _TOP - _BOTTOM) * share / up[-1]

    parts = [_text(x(across[-1] / 2), _HEIGHT - 4, tr("Hours on the way"))]
    parts += [_text(x(hours), y(0) + 16, f"{hours:g}") for hours in across]
    for share in up:
        parts.append(f'<path d="M{_LEFT} {y(share):.1f}H{width - _RIGHT}" stroke="#8884"/>')
        parts.append(_text(_LEFT - 6, y(share) + 4, f"{100 * share:g}%", "end"))
    hours = np.linspace(0, min(across[-1], horizon), _STEPS + 1)
    for n, (colour, (name, stock)) in enumerate(stocks.items()):
        points = " ".join(f"{x(h):.1f},{y(stock.wait.share_by(h)):.1f}" for h in hours)
        dashes = ' stroke-dasharray="5 3"' * n
        line = f'fill="none" stroke="{colour}" stroke-width="2.5"{dashes}'
        parts.append(f'<polyline points="{points}" {line}/>')
        if today is not None:
            left = _LEFT + 120.0 * n
            parts += [f'<path d="M{left} 8h22" {line}/>', _text(left + 28, 12, name, "start")]
    for mark in plan.reached:
        if mark["hours"] <= across[-1]:
            left, top = x(mark["hours"]), y(mark["share"])
            parts.append(f'<circle cx="{left:.1f}" cy="{top:.1f}" r="4" fill="{_PLAN}"/>')
            parts.append(_text(left, top - 9, percent(mark["share"], 0), weight=600))
    spoken = clauses(labelled(name, clauses(_marks(stock))) for name, stock in stocks.values())
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="arrival" viewBox="0 0 {width} {_HEIGHT}" '
        f'role="img" aria-label="{escape(spoken)}" font-size="12" fill="currentColor">'
        f"{''.join(parts)}</svg>"
    )


def _levels_off(stock: Delivered | Waited) -> float:
    hours, shares = stock.wait.curve
    return float(hours[np.argmax(shares >= _LEVELLED * shares[-1])]) if len(hours) else 0.0


def _ticks(top: float, steps: tuple[float, ...], most: int) -> Floats:
    """From 0 to `top` or just beyond, in the least of the `steps` that needs at `most` so many."""
    step = next((step for step in steps if top <= most * step * (1 + 1e-9)), top / most)
    return step * np.arange(np.ceil(top / step - 1e-9) + 1)


def _marks(stock: Delivered | Waited) -> Iterator[str]:
    return (tr("{share:percent} within {hours:g} h", **mark) for mark in stock.reached)


def _text(x: float, y: float, text: str, anchor: str = "middle", weight: int = 400) -> str:
    look = f'text-anchor="{anchor}" font-weight="{weight}"'
    return f'<text x="{x:.1f}" y="{y:.1f}" {look}>{escape(text)}</text>'
