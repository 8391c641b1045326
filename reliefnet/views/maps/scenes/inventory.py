"""Build the map of an item's current stock by warehouse, with the recommended transfers."""

from typing import Any

import numpy as np
import pandas as pd

from reliefnet.analysis.stock.stocktake import Stocktake
from reliefnet.case.network import great_circle_km
from reliefnet.design.problem import Problem
from reliefnet.messages import tr
from reliefnet.views.maps.framing import weighty
from reliefnet.views.maps.scene import Key, Scene, marks_of, sized

HOLDS, TAKES, MOVE, AREA, UNSERVED = "#14508C", "#009E73", "#E69F00", "#9AA7B4", "#BD0026"
_MOST_IN_A_TIP, _MOST_LABELLED = 8, 5
_SAME_TOWN_KM = 40


def inventory_scene(held: Stocktake, item: str | None, moves_shown: int) -> Scene:
    """Sites sized by one item, or by all they hold, with the first of its moves."""
    network, places, inventory = held.case.network, held.case.network.sites, held.inventory
    chosen = [n for n, name in enumerate(inventory.names) if item in (None, name)]
    amount = inventory.bulk if item is None else inventory.quantity[chosen[0]]
    moves = held.ranked_moves(item)[:moves_shown]
    source, target = ([getattr(move, end) for move in moves] for end in ("source", "target"))
    takes, gives = (np.isin(np.arange(len(amount)), end) for end in (target, source))

    def tip(site: int) -> str:
        most_first = sorted(chosen, key=lambda n: -inventory.quantity[n, site])[:_MOST_IN_A_TIP]
        counted = ((inventory.quantity[n, site], inventory.names[n]) for n in most_first)
        lines = [tr("{n:number} {item}", n=n, item=name) for n, name in counted if n]
        return "\n".join(lines) or tr("None is held here")

    def move_tip(move: Any) -> str:
        route = {"source": places.names[move.source], "target": places.names[move.target]}
        load = {"n": move.quantity, "item": inventory.names[move.item]}
        return tr("Move {n:,.0f} {item} from {source} to {target}", **load, **route)

    colours, tips = np.where(takes, TAKES, HOLDS), [*map(tip, range(len(amount)))]
    sites = marks_of(network.sites, sized(amount, 5, 15), colours, tips, rank=0)
    sites.loc[np.argsort(-amount, kind="stable")[:_MOST_LABELLED], "rank"] = 1
    sites.loc[takes | gives, "rank"] = 2
    sites["hollow"], sites["in_view"] = amount == 0, weighty(amount) | takes | gives

    problem = Problem.of(held.case, held.settings)
    unserved = ~problem.reach[amount > 0].any(axis=0) & (problem.whole_demand.mean > 0)
    details = [tr("None is in reach") if beyond else "" for beyond in unserved]
    areas = marks_of(network.areas, 3.0, np.where(unserved, UNSERVED, AREA), details, rank=0)
    ends = {"from_lat": places.lat[source], "from_lon": places.lon[source]}
    ends |= {"to_lat": places.lat[target], "to_lon": places.lon[target]}
    widths = [1.5 + 3.5 * move.gain / max(m.gain for m in moves) for move in moves]
    arcs = pd.DataFrame(ends).assign(width=widths, colour=MOVE, tip=[*map(move_tip, moves)])
    legend = [Key(tr("Held today"), HOLDS)]
    legend += [Key(tr("Move"), MOVE, "line"), Key(tr("Receives"), TAKES)] if moves else []
    legend += [Key(tr("Area"), AREA)]
    legend += [Key(tr("None is in reach"), UNSERVED)] if unserved.any() else []
    drawn = (amount > 0) | takes
    # A dot on a site in the same town would make its disc look like a ring.
    covered = (great_circle_km(places, network.areas)[drawn] < _SAME_TOWN_KM).any(axis=0)
    marks = pd.concat([areas[unserved | ~covered], sites[drawn]], ignore_index=True)
    return Scene(marks, tuple(legend), arcs.dropna(), held.case)
