"""`reliefnet app`: serve the dashboard."""

import argparse
import contextlib
import socket

from reliefnet.errors import InputError
from reliefnet.messages import Command
from reliefnet.ui.launch import serve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="Default: 8501 or the next free one.")


def run(arguments: argparse.Namespace) -> None:
    if arguments.port is not None:
        _require_free(arguments.port)
    serve(arguments.port, arguments.lang)


def _require_free(port: int) -> None:
    if 0 < port < 2**16:
        with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return
    raise InputError(Command.PORT_TAKEN(port=port))
