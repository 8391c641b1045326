"""Choose the folder for saved work, and warn of folders that are unsafe for a database."""

import os
import re
import sys
from pathlib import Path

from platformdirs import user_data_path

from reliefnet.messages import Message, Storage

FILE_NAME = "work.sqlite3"
# Windows network paths, and the usual names of the folders that cloud drives sync.
_SYNCED = re.compile(
    r"^//(?!\?/\w:)|/(OneDrive|Dropbox|Google Drive|My Drive|iCloudDrive|Mobile Documents"
    r"|CloudStorage|Nextcloud|Nutstore)( [^/]*)?/"
)


def data_folder() -> Path | None:
    """The folder that RELIEFNET_DATA names, or else the default. None if saving is off."""
    if given := os.environ.get("RELIEFNET_DATA", "").strip():
        return None if given.lower() == "off" else Path(given).expanduser().absolute()
    return max(_default_folders(), key=_last_saved)


def folder_warnings(folder: Path) -> list[Message]:
    """Whether `folder` seems to be synced, and whether the other default folder has work too."""
    synced = _SYNCED.search(f"{folder.resolve().as_posix()}/")
    warnings = [Storage.SYNCED(folder=str(folder))] if synced else []
    if folder in (defaults := _default_folders()):
        others = (d for d in defaults if _last_saved(d) and d.resolve() != folder.resolve())
        warnings += [Storage.OTHER_FOLDER(folder=str(other)) for other in others]
    return warnings


def _default_folders() -> list[Path]:
    """On macOS only some versions of platformdirs follow XDG_DATA_HOME, so either may have work."""
    if sys.platform != "darwin":
        return [user_data_path("reliefnet", appauthor=False).absolute()]
    bases = ["~/Library/Application Support", os.environ.get("XDG_DATA_HOME", "").strip()]
    return [Path(base, "reliefnet").expanduser().absolute() for base in bases if base]


def _last_saved(folder: Path) -> float:
    try:
        return (folder / FILE_NAME).stat().st_mtime
    except OSError:
        return 0.0
