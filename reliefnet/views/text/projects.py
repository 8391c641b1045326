"""What saving or opening a project file holds, and what it replaces."""

from reliefnet.messages import tr, trn


def contents_sentence(n_saved: int) -> str:
    return tr(
        """One file holds the data, the settings and {plans}, with the results. Nothing else
        outlasts this tab: a link carries only the settings.""",
        plans=_plans(n_saved),
    )


def replacement_warning(n_saved: int, unsaved_case: bool) -> str:
    """What opening a project would lose; empty if nothing."""
    lost = [tr("your {plans}", plans=_plans(n_saved))] if n_saved else []
    lost += [tr("the data now in use")] if unsaved_case else []
    warning = tr(
        "Opening it replaces {lost:list}. Save the project first to come back to that.", lost=lost
    )
    return warning if lost else ""


def opened_sentence(title: str, n_saved: int) -> str:
    return tr("Opened {title}, with {plans}.", title=title, plans=_plans(n_saved))


def _plans(n: int) -> str:
    return trn("{n:,} kept plan", "{n:,} kept plans", n=n)
