"""Character encoding detection. A legacy code page is inferred and reported, or else asked for."""

import codecs
import re
import unicodedata
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePosixPath

from reliefnet.case.schema.columns import TABLES
from reliefnet.case.schema.headers import header_key, table_keys
from reliefnet.case.validation.findings import Question
from reliefnet.errors import InputError, InputIssue
from reliefnet.messages import Common, Encoding, Message
from reliefnet.messages.values import Phrase, chained

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "gb18030": "Chinese, GBK",
    "big5": "Chinese, Big5",
    "cp932": "Japanese",
    "cp949": "Korean",
}
# Windows names the files in a zip in the console's code page.
_DOS_PAGES = ("cp437", "cp850", "cp866")
_CUT_SHORT = re.compile(rb"([\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf])$", re.MULTILINE)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CELL_BREAK = re.compile(rb'[,;\t\r\n"]+')
_SAMPLE_BYTES = 2_000_000
_SAMPLE_CELLS = 500
# So few can be valid UTF-8 by accident.
_FEW_CHARACTERS = 8
# The likeliest code page must score this many times the next one to be taken without asking.
_CLEAR_LEAD = 2.0
# A list of names barely tells kindred code pages apart, so these stand unless clearly beaten.
_COMMONEST = ("cp1252", "gb18030")
_PUNCTUATION = "’“”–—°ºª«»（）、，・ー"
_QUOTED_CHARACTERS = 60


def decode(
    name: str, data: bytes, encoding: str | None = None, siblings: Iterable[bytes] = ()
) -> tuple[str, list[Message]]:
    """A file's text and notes on it. `siblings` are the other text files of the same case."""
    if (text := _unicode(data)) is not None:
        return text, []
    cells, marked = _non_ascii_cells(data), data.startswith((b"%PDF", *(m for m, _ in _MARKS)))
    if marked or not cells or b"\0\0" in data[:2000]:
        raise InputError(InputIssue(Encoding.NOT_TEXT(), name))
    chosen = encoding or _choose(name, data, cells, list(siblings))
    try:
        text = data.decode(chosen)
    except (LookupError, UnicodeError):
        wrong = Encoding.WRONG(page=chosen, pages=", ".join(CODE_PAGES))
        raise InputError(InputIssue(wrong, name)) from None
    script = Phrase(CODE_PAGES.get(chosen, chosen))
    sample = _quote(max(cells[:20], key=len), chosen)
    return text, [Encoding.CHOSEN(name=name, script=script, page=chosen, sample=sample)]


def decode_all(
    name: str, pieces: list[bytes], encoding: str | None, siblings: Iterable[bytes]
) -> tuple[list[str], list[Message]]:
    """`decode` for the separate texts of one container, such as a shapefile's cells."""
    if all(piece.isascii() for piece in pieces):
        return [piece.decode() for piece in pieces], []
    lines = b"\n".join(piece.replace(b"\n", b" ").replace(b"\0", b"") for piece in pieces)
    # A field of fixed width may end in the middle of a character.
    whole = _CUT_SHORT.sub(b"", lines)
    lines = whole if not whole.isascii() and _try_decode(whole, "utf-8") else lines
    text, notes = decode(name, lines, encoding, siblings)
    return text.split("\n"), notes


def decode_names(name: str, pieces: list[bytes], siblings: Iterable[bytes]) -> list[str]:
    """Decode a zip's file names, falling back to code page 437 rather than asking."""
    lines, tables = b"\n".join(pieces), {k for table in TABLES.values() for k in table_keys(table)}

    def named(page: str) -> int:
        paths = (_try_decode(lines, page) or "").replace("\\", "/").split("\n")
        return sum(header_key(PurePosixPath(path).stem) in tables for path in paths)

    best = max((*_DOS_PAGES, *CODE_PAGES), key=named)
    page = best if named(best) > named("latin-1") else None
    try:
        return decode_all(name, pieces, page, siblings)[0]
    except InputError:
        return [piece.decode(_DOS_PAGES[0]) for piece in pieces]


def _quote(cell: bytes, encoding: str) -> str:
    return cell.decode(encoding, "replace")[:_QUOTED_CHARACTERS]


def _unicode(data: bytes) -> str | None:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8-sig")
    # UTF-16 without a mark has a zero in most of its even or most of its odd bytes.
    even, odd = data[0:400:2], data[1:400:2]
    if encoding == "utf-8-sig" and b"\0\0\0" not in data[:400]:
        if odd.count(0) > len(odd) / 2:
            encoding = "utf-16-le"
        elif even.count(0) > len(even) / 2:
            encoding = "utf-16-be"
    return _try_decode(data, encoding)


def _try_decode(data: bytes, encoding: str) -> str | None:
    with suppress(UnicodeError):
        return data.decode(encoding)
    return None


def _non_ascii_cells(data: bytes) -> list[bytes]:
    """The first distinct cells that are not plain ASCII."""
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start()) + 1 if first else 0
    cells = _CELL_BREAK.split(data[start : start + _SAMPLE_BYTES])
    return [cell for cell in dict.fromkeys(cells) if not cell.isascii()][:_SAMPLE_CELLS]


def _choose(name: str, data: bytes, cells: list[bytes], siblings: list[bytes]) -> str:
    """The code page of a file that is not Unicode. Raises a `Question` if none clearly leads."""

    def line_of(cell: bytes) -> int:
        return len(data[: data.index(cell) + 1].splitlines())

    stray = [cell for cell in cells if _try_decode(cell, "utf-8") is None] or cells
    as_utf8 = b"".join(cells).decode("utf-8", "replace")
    mostly_utf8 = 3 * as_utf8.count("\ufffd") < sum(not char.isascii() for char in as_utf8)
    if data.startswith(codecs.BOM_UTF8) or (mostly_utf8 and len(as_utf8) > _FEW_CHARACTERS):
        value = _quote(stray[0], "utf-8")
        raise InputError(InputIssue(Encoding.MIXED(), name, line_of(stray[0]), value=value))

    pages = [page for page in CODE_PAGES if _try_decode(data, page) is not None]
    known = {header for t in TABLES.values() for column in t.columns for header in column.headers}
    pooled = list(cells)
    for sibling in siblings:
        if (text := _unicode(sibling)) is None:
            pooled += _non_ascii_cells(sibling)
        elif not text.isascii():
            known.update(cell.decode(errors="replace") for cell in _non_ascii_cells(text.encode()))
    # Names that other files spell out in Unicode settle the matter.
    hits = {page: sum(cell.decode(page, "replace") in known for cell in cells) for page in pages}
    pages = [page for page in pages if hits[page] == max(hits.values())]
    ranked = _rank(pages, cells, b" ".join(dict.fromkeys(pooled)))
    if not ranked:
        raise InputError(InputIssue(Encoding.UNKNOWN(), name))
    (best, lead), *rivals = ranked
    if not rivals or best in _favoured(dict(ranked), cells) or lead > _CLEAR_LEAD * rivals[0][1]:
        return best

    second = rivals[0][0]
    distinctive = next(c for c in cells if c.decode(best, "replace") != c.decode(second, "replace"))
    choices = {
        page: Encoding.SAMPLE(sample=_quote(distinctive, page), script=Phrase(CODE_PAGES[page]))
        for page, _ in ranked
    }
    offers = (Encoding.OFFER(page=page, sample=choices[page]) for page, _ in ranked[:3])
    what = Encoding.AMBIGUOUS(offers=chained(Common.OR, offers))
    question = Question(what, name, line_of(distinctive), option="encoding", choices=choices)
    raise InputError(replace(question, without_toml=Encoding.AMBIGUOUS_NO_TOML()))


def _rank(pages: list[str], cells: list[bytes], sample: bytes) -> list[tuple[str, float]]:
    """The code pages that give distinct and well-formed words, with scores, the best first."""
    import chardet

    texts: dict[str, str] = {}
    for page in pages:
        texts.setdefault(b" ".join(cells).decode(page, "replace"), page)
    garbled = {page: sum(map(_is_mojibake, text.split())) for text, page in texts.items()}
    fewest = min(garbled.values(), default=0)
    scores = {page: 0.0 for page in garbled if garbled[page] == fewest}
    for guess in chardet.detect_all(sample, ignore_threshold=True, include_encodings=CODE_PAGES):
        if (page := codecs.lookup(guess["encoding"] or "ascii").name) in scores:
            scores[page] = guess["confidence"]
    for page in _favoured(scores, cells):
        scores[page] *= _CLEAR_LEAD
    return sorted(scores.items(), key=lambda item: (-item[1], item[0] not in _COMMONEST))


def _favoured(pages: Collection[str], cells: list[bytes]) -> set[str]:
    # All Korean is valid GBK, whereas more than a few Chinese characters are seldom valid Korean.
    korean = "cp949" in pages and len(b"".join(cells)) > _FEW_CHARACTERS
    return {page for page in _COMMONEST if page in pages and not korean}


def _is_mojibake(word: str) -> bool:
    """Whether a word looks like mojibake: mixed scripts, stray symbols, or mostly accents."""
    foreign = [char for char in word if not char.isascii()]
    letters = [char for char in word if char.isalpha() and char not in _PUNCTUATION]
    scripts = {unicodedata.name(char, "?").split()[0] for char in letters}
    if not foreign or not letters:
        return len(foreign) > 1
    # Japanese mixes three scripts, and Chinese names often end in a capital: 仓库A.
    capitals = {"LATIN"} if word == word.upper() else set()
    if scripts - {"LATIN"} and scripts <= {"CJK", "HIRAGANA", "KATAKANA", *capitals}:
        scripts = {"CJK"}
    symbols = any(unicodedata.category(c)[0] not in "LM" and c not in _PUNCTUATION for c in foreign)
    all_accents = scripts == {"LATIN"} and len(foreign) > 2 and len(foreign) > 0.75 * len(letters)
    pairs = (pair for pair in pairwise(word) if not "".join(pair).isascii())
    capital_inside = any(a.islower() and b.isupper() for a, b in pairs)
    return len(scripts) > 1 or "HALFWIDTH" in scripts or symbols or all_accents or capital_inside
