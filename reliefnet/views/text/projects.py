"""What saving or opening a project file holds, and what it replaces."""

from reliefnet.messages import ProjectNote, tr, trn


def contents_sentence(n_saved: int) -> str:
    return tr(ProjectNote.CONTENTS, plans=_plans(n_saved))


def replacement_warning(n_saved: int, unsaved_case: bool) -> str:
    """What opening a project would lose; empty if nothing."""
    lost = [tr("your {plans}", plans=_plans(n_saved))] if n_saved else []
    lost += [tr("the data now in use")] if unsaved_case else []
    warning = tr(ProjectNote.REPLACES, lost=lost)
    return warning if lost else ""


def opened_sentence(title: str, n_saved: int) -> str:
    return tr(ProjectNote.OPENED, title=title, plans=_plans(n_saved))


def _plans(n: int) -> str:
    return trn("{n:,} kept plan", "{n:,} kept plans", n=n)
