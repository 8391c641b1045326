"""The chance against the budget, as a picture for the briefing."""

from collections.abc import Sequence

from matplotlib.ticker import PercentFormatter

from reliefnet.design.approaches import APPROACHES
from reliefnet.design.plan import Plan
from reliefnet.views.exports.canvas import MUTED, canvas
from reliefnet.views.exports.fonts import fonts_for
from reliefnet.views.maps.scene import INK
from reliefnet.views.tables.plan import made_with
from reliefnet.wording import percent


def curve_picture(plan: Plan, curve: Sequence[Plan]) -> bytes:
    """An SVG of plans in order of budget, with `plan` marked."""
    factor, unit = plan.case.info.readable_unit(curve[-1].budget)
    fitted = ", on the design scenarios" if plan.score.exhaustive else ""
    lines = {
        "chance": (f"Simulated chance{fitted}", APPROACHES[plan.settings.approach].colour, "-"),
        "cross_validated_chance": ("Cross-validated", INK, "--"),
        "protected_chance": ("After the worst loss", MUTED, ":"),
    }
    with canvas(1040, 300, fonts_for([unit])) as page:
        axes = page.axes((84, 36, 930, 210))
        for name, (label, colour, dashes) in lines.items():
            points = [(p.budget * factor, getattr(p, name)) for p in curve]
            if points := [point for point in points if point[1] is not None]:
                axes.plot(
                    *zip(*points, strict=True),
                    dashes,
                    color=colour,
                    lw=2.2,
                    marker="o",
                    label=label,
                )
        label = f"This plan: {percent(plan.chance)}"
        axes.plot(
            plan.budget * factor, plan.chance, "D", color=INK, ms=12, mec="white", label=label
        )
        axes.set_ylim(-0.05, 1.05)
        axes.set_xlabel(f"Budget ({unit})", size=15)
        axes.set_ylabel("Nobody runs short", size=15)
        axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
        axes.xaxis.set_major_formatter("{x:,.10g}")
        axes.tick_params(labelsize=14)
        axes.grid(color="#E3E6EA")
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 0.98), ncols=4, frameon=False, fontsize=15)
        return page.save("svg", "Chance against budget", made_with(plan.settings))
