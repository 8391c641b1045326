"""Build the map that shows the differences in warehouses and stock between two plans."""

import pandas as pd

from reliefnet.analysis.budget.compare import site_changes
from reliefnet.design.plan import Plan
from reliefnet.i18n.wording import labelled, number
from reliefnet.messages import tr
from reliefnet.views.maps.framing import weighty
from reliefnet.views.maps.lettering import shortened
from reliefnet.views.maps.scene import Key, Scene, marks_of, sized
from reliefnet.views.maps.scenes.plan import BACKUP, CANDIDATE


def change_keys() -> dict[str, Key]:
    """The legend's entry for each `change` of `site_changes`."""
    return {
        "opens": Key(tr("Opens"), "#009E73"),
        "closes": Key(tr("Closes"), "#D55E00", "ring"),
        "more": Key(tr("More stock"), "#0072B2"),
        "less": Key(tr("Less stock"), "#E69F00"),
        "same": Key(tr("Unchanged"), CANDIDATE),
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
    marks = marks.drop_duplicates("name").set_index("name", drop=False).loc[changes.index]
    kinds = change_keys()
    keys, rows = [kinds[change] for change in changes["change"]], list(changes.itertuples())
    names = zip(marks["label"], changes["difference"], strict=True)
    spans = (
        tr("from {row.before:number} to {row.after:quantity}", row=r, units=info) for r in rows
    )
    tips = zip(marks["tip"], keys, spans, strict=True)
    marks = marks.assign(
        label=[shortened(name, f" {_signed(difference)}".rstrip()) for name, difference in names],
        radius=sized(moved := changes["difference"].abs().to_numpy(), 6, 18),
        in_view=weighty(moved),
        colour=[key.colour for key in keys],
        hollow=[key.symbol == "ring" for key in keys],
        tip=[f"{title}\n{labelled(key.text, span)}" for title, key, span in tips],
    )
    dots = marks_of(areas, 3.0, BACKUP, [""] * len(areas), rank=0)
    # A dot on a site in the same town would make its disc look like a ring.
    dots = dots[~dots["name"].isin(changes.index)]
    legend = (*kinds.values(), Key(tr("Area"), BACKUP))
    return Scene(pd.concat([dots, marks], ignore_index=True), legend, case=after.case)


def _signed(amount: float) -> str:
    return f"{'+' if amount > 0 else '−'}{number(abs(amount))}" if amount else ""
