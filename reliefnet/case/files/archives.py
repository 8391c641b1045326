"""Zip files, unpacked in memory and within the limits."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from reliefnet.case.schema import limits
from reliefnet.errors import InputError, InputIssue
from reliefnet.messages import BadFile, TooLarge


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
        members = {
            PurePosixPath(member.filename.replace("\\", "/")): member
            for member in archive.infolist()
            if not member.is_dir() and "__MACOSX" not in member.filename
        }
        limits.refuse_beyond(limits.FILES, len(members), TooLarge.ZIP, name=name)
        one_folder = len({path.parent for path in members}) == 1
        return {
            path.name if one_folder else str(path): archive.read(member)
            for path, member in members.items()
        }


def damaged(name: str) -> InputError:
    return InputError(InputIssue(BadFile.DAMAGED(), name))
