"""Escaping users' text for Streamlit's Markdown."""

import re

# Only what Markdown acts on, since screen readers are given a label with its backslashes.
_MARKUP = re.compile(r"([\\`*_\[\]<>$~|&#]|^ *[-+=]|(?<=\d)[.)](?= ))", re.MULTILINE)
# Streamlit makes links, emoji, icons and arrows of these even when they are escaped.
_SHORTCUTS = re.compile(
    r"(:(?=[\w/+-])|(?<=\w)@(?=\w)|(?<=www)\.|-(?=[->])|[<>~](?=[-=]))", re.IGNORECASE
)
_WORD_JOINER = "\u2060"


def escape(text: object) -> str:
    """Text that Markdown shows just as it was typed."""
    inert = _SHORTCUTS.sub(rf"\1{_WORD_JOINER}", str(text))
    escaped = _MARKUP.sub(lambda found: rf"{found[0][:-1]}\{found[0][-1]}", inert)
    return escaped.replace("\n", "  \n")
