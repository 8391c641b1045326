import os
from pathlib import Path, PureWindowsPath

import pytest

from reliefnet.messages import Storage
from reliefnet.store.location import data_folder, folder_warnings


def test_on_macos_work_is_found_in_either_default_folder(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.platform", "darwin")
    monkeypatch.delenv("RELIEFNET_DATA")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "xdg"))
    library, xdg = tmp_path / "Library/Application Support/reliefnet", tmp_path / "xdg/reliefnet"

    def save_in(folder, when):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "work.sqlite3").touch()
        os.utime(folder / "work.sqlite3", (when, when))
        return data_folder(), folder_warnings(data_folder())

    assert data_folder() == library
    assert save_in(xdg, 100) == (xdg, [])
    assert save_in(library, 200) == (library, [Storage.OTHER_FOLDER(folder=str(xdg))])
    assert save_in(xdg, 300) == (xdg, [Storage.OTHER_FOLDER(folder=str(library))])


class OnWindows(PureWindowsPath):
    def resolve(self):
        return self


@pytest.mark.parametrize(
    ("folder", "warned"),
    [
        (Path("/home/a/Dropbox"), True),
        (Path("/Users/a/Library/CloudStorage/GoogleDrive-a/work"), True),
        (Path("/Users/a/Library/Mobile Documents/com~apple~CloudDocs/work"), True),
        (OnWindows(r"C:\Users\a\OneDrive - Relief\work"), True),
        (OnWindows(r"\\server\share\work"), True),
        (OnWindows(r"\\?\C:\work"), False),
        (OnWindows(r"C:\Users\a\AppData\Local\reliefnet"), False),
        (Path("/home/a/Dropboxes/work"), False),
    ],
)
def test_synced_and_network_folders_get_a_warning(folder, warned):
    assert folder_warnings(folder) == [Storage.SYNCED(folder=str(folder))] * warned
