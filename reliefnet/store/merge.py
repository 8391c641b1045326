"""Three-way merge of a saved project that two browser tabs edited, with comparing and renaming."""

from collections.abc import Hashable
from dataclasses import replace

from reliefnet.case.schema.text import tidy
from reliefnet.design.plan import Plan
from reliefnet.errors import InputError
from reliefnet.messages import Saving
from reliefnet.project.kept_plans import MOST_KEPT
from reliefnet.project.project import Project

LONGEST_TITLE = 80


def same_contents(one: Project, other: Project) -> bool:
    """Whether they have the same data and kept plans."""
    return _parts(one) == _parts(other)


def same_work(one: Project, other: Project) -> bool:
    return one.settings == other.settings and same_contents(one, other)


def merged(base: Project, mine: Project, theirs: Project) -> Project | None:
    """A three-way merge of the data and of each kept plan, with my settings. None if they clash."""
    old, own, other = map(_parts, (base, mine, theirs))
    source = {}
    for part in {**other, **own}:
        if own.get(part) in (old.get(part), other.get(part)):
            source[part] = mine if own.get(part) == other.get(part) else theirs
        elif other.get(part) == old.get(part):
            source[part] = mine
        else:
            return None
    plans = {
        name: side.kept_plans[name]
        for name, side in source.items()
        if name is not None and name in side.kept_plans
    }
    if len(plans) > MOST_KEPT:
        return None
    case = source[None].case
    return Project(case, mine.settings, mine.plan if case == mine.case else None, plans)


def retitled(project: Project, title: str) -> Project:
    """Rename the case, in its plans too: otherwise they would count as plans of other data."""
    if not (title := tidy(title)):
        raise InputError(Saving.NO_TITLE())
    old = project.case
    notes: tuple = old.reading_messages
    new = replace(old, info=old.info.replace(title=title), reading_notes=notes)

    def rebound(plan: Plan) -> Plan:
        return replace(plan, case=new) if plan.case == old else plan

    plans = {name: rebound(plan) for name, plan in project.kept_plans.items()}
    return Project(new, project.settings, project.plan and rebound(project.plan), plans)


def _parts(project: Project) -> dict[str | None, Hashable]:
    """The units of merging: each kept plan under its name, and the case under None."""
    parts: dict[str | None, Hashable] = {None: project.case}
    return parts | {name: (plan.case, plan.settings) for name, plan in project.kept_plans.items()}
