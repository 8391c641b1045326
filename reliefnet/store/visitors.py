"""Whose work a browser may list. Where there is any doubt, it is nobody's."""

import os
from collections.abc import Mapping, Sequence
from urllib.parse import urlsplit

# The owner of work that only its link reaches, and of all that is done on a planner's own computer.
BY_LINK, THIS_COMPUTER = "", "local"

_LOOPBACK = {"127.0.0.1", "localhost", "::1"}
_PROXY_MARKS = ("forwarded", "x-forwarded-", "x-real-ip", "via", "authorization", "remote-user")


def owner_of(
    headers: Mapping[str, Sequence[str]], address: str | None, hosts: Sequence[str], port: int
) -> str:
    """`headers` are the request's, in lower case. The rest is how the server was set up."""
    if header := os.environ.get("RELIEFNET_USER_HEADER", "").strip().lower():
        # A proxy that adds its header to the browser's own leaves two, and either may be false.
        names = [name.strip() for name in headers.get(header, ())]
        return f"user:{names[0]}" if len(names) == 1 and names[0] else BY_LINK
    return THIS_COMPUTER if _set_up_alone(address, hosts) and _direct(headers, port) else BY_LINK


def _set_up_alone(address: str | None, hosts: Sequence[str]) -> bool:
    """Hosting for a team has always begun with naming the host. No request can undo that."""
    shared = os.environ.get("RELIEFNET_SHARED", "").strip().lower() not in ("", "0", "false", "no")
    named = "STREAMLIT_SERVER_ALLOWED_HOSTS" in os.environ
    return not (shared or named) and bool(hosts) and {address, *hosts} <= _LOOPBACK


def _direct(headers: Mapping[str, Sequence[str]], port: int) -> bool:
    """A proxy's requests come from 127.0.0.1 too, but name the place that the browser asked for."""
    if any(name.startswith(_PROXY_MARKS) for name in headers) or not headers.get("host"):
        return False
    try:
        urls = [*(f"http://{host}" for host in headers["host"]), *headers.get("origin", ())]
        return all(
            url.scheme == "http" and url.hostname in _LOOPBACK and (url.port or 80) == port
            for url in map(urlsplit, urls)
        )
    except ValueError:
        return False
