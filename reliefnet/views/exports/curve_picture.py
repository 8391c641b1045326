"""The briefing's budget curve, drawn as an SVG with Matplotlib."""

from collections.abc import Sequence

from matplotlib.ticker import PercentFormatter

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.messages import tr
from reliefnet.views.exports.canvas import MUTED, canvas
from reliefnet.views.exports.fonts import fonts_for
from reliefnet.views.maps.palette import INK
from reliefnet.views.tables.plan import made_with
from reliefnet.views.text.figures import MEASURE_TEXT, figure_label


def curve_picture(plan: Plan, curve: Sequence[Plan]) -> bytes:
    """An SVG of plans in order of budget, with `plan` marked."""
    factor, unit = plan.case.info.readable_unit(curve[-1].budget)
    measure = plan.measure
    own, value = figure_label(measure), getattr(plan, measure)
    own = tr("{figure}, on the design scenarios", figure=own) if plan.score.exhaustive else own
    lines = {
        measure: (own, APPROACHES[plan.settings.approach].colour, "-"),
        f"cross_validated_{measure}": (tr("Cross-validated"), INK, "--"),
        f"protected_{measure}": (tr("After the worst loss"), MUTED, ":"),
    }
    with canvas(1040, 300, fonts_for([unit, own])) as page:
        axes = page.axes((84, 36, 930, 210))
        for name, (label, colour, dashes) in lines.items():
            if points := [p for p in curve if getattr(p, name) is not None]:
                x, y = [p.budget * factor for p in points], [getattr(p, name) for p in points]
                axes.plot(x, y, dashes, color=colour, lw=2.2, marker="o", label=label)
        label = tr("This plan: {chance:percent}", chance=value)
        axes.plot(plan.budget * factor, value, "D", color=INK, ms=12, mec="white", label=label)
        axes.set_ylim(-0.05, 1.05)
        axes.set_xlabel(tr("Budget ({unit})", unit=unit), size=15)
        axes.set_ylabel(tr(MEASURE_TEXT[measure]["axis"]), size=15)
        axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
        axes.xaxis.set_major_formatter("{x:,.10g}")
        axes.tick_params(labelsize=14)
        axes.grid(color="#E3E6EA")
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 0.98), ncols=4, frameon=False, fontsize=15)
        title = tr("{figure} against budget", figure=figure_label(measure))
        return page.save("svg", title, made_with(plan.settings))
