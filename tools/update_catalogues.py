"""Bring the gettext catalogues in reliefnet/i18n/locales, and the message stub, up to date.

    python -m tools.update_catalogues          # all of them
    python -m tools.update_catalogues fr       # and start one for French

Entries that the source no longer has are dropped. One whose English has changed a little keeps its
translation, marked fuzzy. Whatever is left to do is listed, and the exit code is then 1.
"""

import io
import string
import sys
from collections.abc import Iterator
from pathlib import Path

from babel import Locale
from babel.messages import Catalog, Message
from babel.messages.pofile import read_po, write_po

from reliefnet.i18n.languages import FOLDER
from tools.message_ids import SPARE_FIELDS, template
from tools.message_stub import write_stub

# Dates would change at every update, and the others would hold Babel's placeholders.
_NEEDLESS_HEADERS = (
    "Project-Id-Version",
    "Last-Translator",
    "POT-Creation-Date",
    "PO-Revision-Date",
    "Generated-By",
    "Report-Msgid-Bugs-To",
)


def read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def started(name: str) -> Catalog:
    """An empty catalogue. The dashboard's switch shows its Language-Team."""
    own = Locale.parse(name).get_display_name() or name
    return Catalog(name, header_comment=f"# reliefnet in {own}.", language_team=own, fuzzy=False)


def write(catalogue: Catalog, path: Path) -> None:
    """Without line numbers or dates, so that the file changes only when a text does."""
    for message in catalogue:
        message.flags &= {"fuzzy"}
    buffer = io.BytesIO()
    write_po(buffer, catalogue, width=0, no_location=True, ignore_obsolete=True, sort_output=True)
    lines = buffer.getvalue().decode().rstrip().splitlines()
    kept = (line for line in lines if not line.lstrip('"').startswith(_NEEDLESS_HEADERS))
    path.write_text("\n".join(kept) + "\n", "utf-8")


def problems(catalogue: Catalog, wanted: Catalog) -> Iterator[str]:
    """A line for each entry that is missing, stale or fuzzy, or that does not fit its English."""
    have, want = _by_key(catalogue), _by_key(wanted)
    yield from (f"stale: {key}" for key in have.keys() - want.keys())
    for key in want:
        message = have.get(key)
        forms = _forms(message.string) if message else ()
        if message is None or not all(forms):
            yield f"missing: {key}"
        elif message.fuzzy:
            yield f"fuzzy: {key}"
        elif message.pluralizable and len(forms) != catalogue.num_plurals:
            yield f"plural forms: {key}"
        else:
            yield from (f"{fault}: {key}" for fault in _misfits(_forms(message.id), forms))


def _misfits(english: tuple[str, ...], forms: tuple[str, ...]) -> Iterator[str]:
    try:
        used = [_fields(form) for form in forms]
    except ValueError:
        yield "braces"
        return
    # A singular may leave out what its plural says, as in "the one disaster".
    given, spare = set().union(*map(_fields, english)), SPARE_FIELDS.get(english[0], set())
    if set().union(*used) - given - spare or (_fields(english[-1]) - spare) - used[-1]:
        yield "placeholders"
    if any(form.count(" | ") != english[0].count(" | ") for form in forms):
        yield "cause and cure"


def _fields(text: str) -> set[tuple[str, str]]:
    parsed = string.Formatter().parse(text)
    return {(name, spec or "") for _, name, spec, _ in parsed if name is not None}


def _forms(text: object) -> tuple[str, ...]:
    return tuple(text) if isinstance(text, list | tuple) else (str(text or ""),)


def _by_key(catalogue: Catalog) -> dict[tuple[str, ...], Message]:
    return {(*filter(None, [m.context]), *_forms(m.id)): m for m in catalogue if m.id}


def main(new: list[str]) -> int:
    write_stub()
    wanted, left = template(), []
    for path in sorted({*FOLDER.glob("*.po"), *(FOLDER / f"{name}.po" for name in new)}):
        catalogue = read(path) if path.exists() else started(path.stem)
        catalogue.update(wanted, update_creation_date=False)
        write(catalogue, path)
        left += [f"{path.name}: {problem}" for problem in problems(catalogue, wanted)]
    print(*left or ["Nothing is left to translate."], sep="\n")
    return 1 if left else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
