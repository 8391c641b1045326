"""Choose each visitor's language, from the URL, the language switch or the browser's locale."""

import json
from typing import Any

import streamlit as st

from reliefnet.i18n import languages
from reliefnet.i18n.languages import ENGLISH, Locale, Named
from reliefnet.messages import tr
from reliefnet.ui.streamlit_internals import peek_state

PARAMETER = "lang"
_CHOSEN, _LOCALE = "chosen_language", "locale"
# Set by `reliefnet app --lang`, for visitors who have not chosen.
usual: str | None = None


def start_language(case: Named | None = None) -> None:
    """Use this browser's language from here on, and in its callbacks and fragments."""
    if _CHOSEN not in st.session_state:
        st.session_state[_CHOSEN] = languages.code_for(st.query_params.get(PARAMETER))
    code = st.session_state[_CHOSEN] or usual or languages.code_for(st.context.locale) or ENGLISH
    st.session_state[_LOCALE] = Locale(code, case)
    languages.set_locale(code, case)


def language_query() -> dict[str, list[str]]:
    """Only a choice travels in links. Otherwise whoever opens one gets their own language."""
    chosen = st.session_state.get(_CHOSEN)
    return {PARAMETER: [chosen]} if chosen else {}


def language_switch() -> None:
    """A button for each other language, in that language."""
    for code in languages.codes():
        if code != languages.current_locale().code:
            look: dict[str, Any] = {"type": "tertiary", "icon": ":material/language:"}
            name = languages.own_name(code)
            st.button(name, key=f"language_{code}", on_click=_choose, args=(code,), **look)
    if not languages.in_english() or st.session_state[_CHOSEN]:
        _localise_frontend()


def _choose(code: str) -> None:
    state = st.session_state
    state[_CHOSEN] = code
    # A browser knows a choice by its label. Setting it again sends the label in the new language.
    for key, value in state.to_dict().items():
        words = value if isinstance(value, list | tuple) else [value]
        if words and all(isinstance(word, str) for word in words):
            state[key] = value


def _localise_frontend() -> None:
    """Set <html lang>, which picks Han glyphs, and translate Streamlit's own labels with CSS."""
    tag = json.dumps(languages.locale_name().replace("_", "-"))
    st.html(f"<script>document.documentElement.lang = {tag}</script>", unsafe_allow_javascript=True)
    if languages.in_english():
        return
    words = {
        '[data-testid="stFileUploaderDropzone"] button p': tr("Upload"),
        '[data-testid="stFileUploaderDropzoneInstructions"] span': tr("Or drop files here"),
        '[data-testid="InputInstructions"] > span:first-child': tr("Press Enter to apply"),
    }
    rules = (
        f"{where} {{ font-size: 0; }} {where}::after {{ font-size: 0.85rem; "
        f"content: {json.dumps(text, ensure_ascii=False)}; }}"
        for where, text in words.items()
    )
    st.html(f"<style>{''.join(rules)}</style>")


languages.fallbacks.append(lambda: peek_state(_LOCALE))
