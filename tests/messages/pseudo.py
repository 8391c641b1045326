"""A pseudo-language in which every letter and mark of a translated text is a full-width one.

Whatever is then left in ASCII has bypassed the catalogue, or is data.
"""

import re
import string
from html import unescape

from tools.message_ids import template
from tools.update_catalogues import started, write

# Its dates have no Latin letters, and the shipped regions have names in it.
CODE = "zh_Hant"
_WIDE = {ord(letter): ord(letter) + 0xFEE0 for letter in string.ascii_letters + "(),.:;"}
# Technical text that is the same in every language.
_LITERAL = re.compile(
    r"reliefnet \d\S+; .*|`[^`]*`|reliefnet plan \S+.*|:material/\w+:|:(?:small|gray|red)\["
    r"|\S+\.(?:csv|zip|xlsx|json|geojson|html|png|svg)\b|</?\w+>|(?<!\w)/\S+"
)
# A word, or English punctuation that joins translated pieces.
_BYPASS = re.compile(r"[A-Za-z]{2,}|(?<=[ａ-ｚ）．])(?:[,:;] | \()|(?<=．) (?=[Ａ-Ｚ])")


def write_catalogue(folder):
    catalogue = started(CODE)
    for message in template():
        if message.pluralizable:
            catalogue.add(message.id, [_widened(message.id[1])], context=message.context)
        elif message.id:
            own = {"{first} {second}": "{first}{second}", "1e6 million; 1e9 billion": "1e4 万"}
            text = own.get(message.id) or _widened(message.id)
            catalogue.add(message.id, text, context=message.context)
    write(catalogue, folder / f"{CODE}.po")


def _widened(text):
    parts = re.split(r"(\{[^}]*\}| \| )", text)
    wide = (part.translate(_WIDE).replace(" ", "\u00b7") for part in parts)
    return "".join(
        own if n % 2 else new for n, (own, new) in enumerate(zip(parts, wide, strict=True))
    )


def bypassing(texts, data=()):
    """The texts that hold English which is not in `data`, the case's own names."""
    names = sorted({str(name) for name in data}, key=len, reverse=True)
    own = re.compile(
        "|".join(rf"(?<![A-Za-z]){re.escape(n)}(?![A-Za-z])" for n in names) or "$^", re.I
    )
    plain = {text: text.replace("\\", "").replace("\u2060", "") for text in map(str, texts)}
    return sorted(t for t, p in plain.items() if _BYPASS.search(own.sub("", _LITERAL.sub("", p))))


def html_texts(page):
    body = re.sub(r"<(style|script|metadata)\b.*?</\1>", "", page, flags=re.DOTALL)
    texts = re.split(r"<[^>]*>", body) + re.findall(r'aria-label="([^"]*)"', body)
    return [unescape(text) for text in texts if text.strip()]
