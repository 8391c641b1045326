"""Write the tables of docs/maintainers/study.md from the study's stored results."""

import re

import pandas as pd

from reliefnet.study.experiments import EXPERIMENTS, READINGS, Study
from reliefnet.study.results import stored
from reliefnet.views.tables.study import approach_label, figure_text

_BLOCK = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
_DEFAULT_READING = Study().readings[0]


def with_current_tables(manual: str) -> str:
    """The manual, with each `<!-- generated: name -->` block written afresh."""
    blocks = {"levels": _levels, "readings": _readings, "pooled": _pooled}
    return _BLOCK.sub(lambda found: f"{found[1]}{blocks[found[2]]()}\n{found[3]}", manual)


def _levels() -> str:
    rows = stored("budget").under(_DEFAULT_READING).query("theta == 1.04 and area_level.notna()")
    lines = [
        {
            "Approach": approach_label(row),
            "Our R": f"{row['area_level']:.3f} ± {row['area_level_se']:.3f}",
            "Published R": f"{row['published_area_level']:.2f}",
            "Difference": f"{row['area_level'] - row['published_area_level']:+.3f}",
            "Mean z": f"{row['z']:.2f}",
        }
        for row in rows.to_dict("records")
    ]
    return _markdown(pd.DataFrame(lines))


def _readings() -> str:
    lines = []
    for reading in READINGS:
        line = {"`--means`": str(reading.means), "`--sharing`": str(reading.sharing)}
        for name, experiment in EXPERIMENTS.items():
            rows = stored(name).under(reading)
            gaps = 100 * (rows["chance"] - rows["published_chance"])
            line[f"Table {experiment.number}"] = f"{gaps.abs().mean():.1f} ({gaps.mean():+.1f})"
        lines.append(line)
    return _markdown(pd.DataFrame(lines))


def _pooled() -> str:
    lines: dict[float, dict[str, str]] = {}
    for reading in READINGS:
        rows = stored("budget").under(reading)
        for theta, pair in rows[rows["money_of"] == "normal"].groupby("theta"):
            line = lines.setdefault(theta, {"θ": f"{theta:.2f}"})
            line[", ".join(reading)] = " → ".join(figure_text("chance", x) for x in pair["chance"])
    return _markdown(pd.DataFrame(list(lines.values())))


def _markdown(table: pd.DataFrame) -> str:
    lines = [list(table.columns), ["---"] * table.shape[1], *table.to_numpy().tolist()]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
