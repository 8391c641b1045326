"""Showing users' text as text."""

import re

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit makes links, emoji and icons of these even when they are escaped.
_SHORTCUTS = re.compile(r"(:(?=[\w/+-])|(?<=\w)@(?=\w)|(?<=www)\.)", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def escape(text: object) -> str:
    """Text that Markdown shows just as it was typed."""
    inert = _SHORTCUTS.sub(rf"\1{_WORD_JOINER}", str(text))
    return _PUNCTUATION.sub(r"\\\1", inert).replace("\n", "  \n")
