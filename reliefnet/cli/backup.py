"""`reliefnet backup` and `reliefnet restore`: copy the saved work to a file, and back."""

import argparse
from pathlib import Path

from reliefnet.messages import Backup, Storage
from reliefnet.store.database import DatabaseFile, StoreError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="The backup file.")


def run(arguments: argparse.Namespace) -> None:
    if (database := DatabaseFile.configured()) is None:
        raise StoreError(Storage.OFF())
    file, folder = arguments.file.expanduser(), str(database.folder)
    if arguments.command == "backup":
        database.back_up(file)
        print(Backup.WRITTEN(file=str(file), folder=folder))
    else:
        replaced = database.restore(file)
        print(Backup.RESTORED(file=str(file), folder=folder))
        if replaced:
            print(Backup.REPLACED(file=str(replaced)))
