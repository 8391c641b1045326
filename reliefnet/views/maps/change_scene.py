"""The map of what changes from one plan to another."""

import pandas as pd

from reliefnet.analysis.compare import site_changes
from reliefnet.design.plan import Plan
from reliefnet.views.maps.plan_scene import BACKUP, CANDIDATE
from reliefnet.views.maps.scene import Key, Scene, marks_of, sized
from reliefnet.wording import count, listing, number

CHANGES = {
    "opens": Key("Opens", "#009E73"),
    "closes": Key("Closes", "#D55E00", "ring"),
    "more": Key("More stock", "#0072B2"),
    "less": Key("Less stock", "#E69F00"),
    "same": Key("Unchanged", CANDIDATE),
}


def can_be_overlaid(before: Plan, after: Plan) -> bool:
    """Whether the plans count the same thing at some of the same sites, as after an edit."""
    names = set(before.case.network.sites.names) & set(after.case.network.sites.names)
    return bool(names) and before.case.info.unit == after.case.info.unit


def change_scene(before: Plan, after: Plan) -> Scene:
    """Sites by what happens to them, sized by how much their stock changes."""
    changes, info = site_changes(before, after).set_index("name"), after.case.info
    sites, areas = after.case.network.sites, after.case.network.areas
    # A site that an edit removed is found in the earlier case only.
    both = (sites, before.case.network.sites)
    marks = pd.concat(marks_of(places, 0.0, "", [""] * len(places), rank=2) for places in both)
    marks = marks.drop_duplicates("label").set_index("label").loc[changes.index]
    keys, rows = [CHANGES[change] for change in changes["change"]], list(changes.itertuples())
    marks = marks.assign(
        label=[f"{row.Index} {_signed(row.difference)}".strip() for row in rows],
        radius=sized(changes["difference"].abs().to_numpy(), 6, 18),
        colour=[key.colour for key in keys],
        hollow=[key.symbol == "ring" for key in keys],
        tip=[
            f"{title}\n{key.text}: from {number(row.before)} to {info.quantity(row.after)}"
            for title, key, row in zip(marks["tip"], keys, rows, strict=True)
        ],
    )
    dots = marks_of(areas, 3.0, BACKUP, [""] * len(areas), rank=0)
    # A dot on a site in the same town would make its disc look like a ring.
    dots = dots[~dots["label"].isin(changes.index)]
    legend = (*CHANGES.values(), Key("Area", BACKUP))
    return Scene(pd.concat([dots, marks], ignore_index=True), legend, case=after.case)


def change_sentence(before: Plan, after: Plan) -> str:
    changes = site_changes(before, after)
    named = {kind: list(changes["name"][changes["change"] == kind]) for kind in CHANGES}
    parts = [
        f"{verb} {listing(named[kind])}"
        for kind, verb in (("opens", "open"), ("closes", "close"))
        if named[kind]
    ]
    parts += [
        f"hold {kind} at {count(len(named[kind]), 'site')}"
        for kind in ("more", "less")
        if named[kind]
    ]
    if not parts:
        return "The same sites hold the same stock."
    total = changes["difference"].sum()
    way = f"{'rises' if total > 0 else 'falls'} by {after.case.info.quantity(abs(total))}"
    steps = "; ".join(parts)
    same = abs(total) <= 1e-6 * after.stock.sum()
    return f"{steps[0].upper()}{steps[1:]}. The total stock {'stays the same' if same else way}."


def _signed(amount: float) -> str:
    return f"{'+' if amount > 0 else '−'}{number(abs(amount))}" if amount else ""
