"""What saving or opening a project file holds."""

from reliefnet.messages import ProjectNote, tr, trn


def contents_sentence(n_saved: int) -> str:
    return tr(ProjectNote.CONTENTS, plans=_plans(n_saved))


def opened_sentence(title: str, n_saved: int) -> str:
    return tr(ProjectNote.OPENED, title=title, plans=_plans(n_saved))


def _plans(n: int) -> str:
    return trn("{n:,} kept plan", "{n:,} kept plans", n=n)
