"""Regenerate the shipped case data/south-china: `python -m tools.make_history`."""

from dataclasses import replace

from reliefnet import Case, Settings, StormOptions, add_storms, load_case
from reliefnet.files.load import HISTORY
from reliefnet.files.write import case_files
from reliefnet.paths import DATA

# The paper's demand for Rammasun, and its Normal plan's budget at θ = 1.04.
ANCHOR, BUDGET = "Rammasun 2014=861800", 298_958


def history() -> Case:
    paper = load_case("rammasun")
    title, start = "South China cyclones, 1980–2024", Settings(approach="served", budget=BUDGET)
    info = paper.info.replace(title=title, start=start)
    places = replace(paper, areas=paper.areas.drop(columns="sd").assign(demand=0.0), info=info)
    # Links to a shipped case hold only what differs from its start, so that must never change.
    case = add_storms(places, StormOptions(anchor=ANCHOR))
    return replace(case, info=case.info.replace(start=start))


if __name__ == "__main__":
    (DATA / HISTORY).mkdir(exist_ok=True)
    for name, content in case_files(history()).items():
        (DATA / HISTORY / name).write_bytes(content)
