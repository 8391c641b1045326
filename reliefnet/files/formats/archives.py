"""Zip files: pack them, and unpack them in memory within the size limits."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import PurePosixPath

from reliefnet.case.schema import limits
from reliefnet.case.schema.text import tidy
from reliefnet.errors import InputError, InputIssue
from reliefnet.files.formats.decoding import decode_names
from reliefnet.messages import BadFile, TooLarge

_UTF8_FLAG = 0x800


@contextmanager
def opened(name: str, data: bytes) -> Iterator[zipfile.ZipFile]:
    """A zip file or workbook whose unpacked size is within the limit."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            limits.refuse_beyond(limits.UNPACKED_BYTES, size, TooLarge.UNPACKED, name=name)
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError):
        raise damaged(name) from None


def unpack(name: str, data: bytes) -> dict[str, bytes]:
    """The files in a zip, by their paths below the folder that they share."""
    with opened(name, data) as archive:
        members = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename]
        limits.refuse_beyond(limits.FILES, len(members), TooLarge.ZIP, name=name)
        contents = {member: archive.read(member) for member in members}
    # zipfile takes every name without the UTF-8 flag for code page 437.
    unmarked = [member for member in members if not member.flag_bits & _UTF8_FLAG]
    texts = [data for member, data in contents.items() if member.filename.lower().endswith(".csv")]
    decoded = decode_names(name, [m.orig_filename.encode("cp437") for m in unmarked], texts)
    names = dict(zip(unmarked, decoded, strict=True))
    paths = {m: PurePosixPath(tidy(names.get(m, m.filename)).replace("\\", "/")) for m in members}
    one_folder = len({path.parent for path in paths.values()}) == 1
    return {path.name if one_folder else str(path): contents[m] for m, path in paths.items()}


def damaged(name: str) -> InputError:
    return InputError(InputIssue(BadFile.DAMAGED(), name))


def zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
