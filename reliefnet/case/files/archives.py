"""Zip files, unpacked in memory and within the limits."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from reliefnet.case.schema import limits
from reliefnet.errors import InputError, InputIssue


@contextmanager
def opened(name: str, data: bytes) -> Iterator[zipfile.ZipFile]:
    """A zip file or workbook whose unpacked size is within the limit."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            cure = "Remove what the case does not need."
            limits.refuse_beyond(limits.UNPACKED_BYTES, size, name, "bytes once unpacked", cure)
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
        limits.refuse_beyond(limits.FILES, len(members), name, "files", "Zip only the case's.")
        one_folder = len({path.parent for path in members}) == 1
        return {
            path.name if one_folder else str(path): archive.read(member)
            for path, member in members.items()
        }


def damaged(name: str) -> InputError:
    message = "The file is damaged, locked by a password, or not what its name says."
    return InputError([InputIssue(message, "Open it, and save it again without a password.", name)])
