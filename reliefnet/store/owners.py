"""Identify from HTTP headers which user is visiting, to control access to their saved work."""

import os
from collections.abc import Mapping, Sequence
from urllib.parse import urlsplit

# Special owners: nobody (only the work's secret link opens it), and a laptop's single user.
BY_LINK, THIS_COMPUTER = "", "local"

_LOOPBACK = {"127.0.0.1", "localhost", "::1"}
_PROXY_HEADERS = ("forwarded", "x-forwarded-", "x-real-ip", "via", "authorization", "remote-user")


def owner_of(
    headers: Mapping[str, Sequence[str]], address: str | None, hosts: Sequence[str], port: int
) -> str:
    """`headers` are the request's, in lower case. The rest is how the server was set up."""
    if header := os.environ.get("RELIEFNET_USER_HEADER", "").strip().lower():
        # A proxy that adds its header to the browser's own leaves two, and either may be false.
        names = [name.strip() for name in headers.get(header, ())]
        return f"user:{names[0]}" if len(names) == 1 and names[0] else BY_LINK
    local = _is_single_user(address, hosts) and _is_direct(headers, port)
    return THIS_COMPUTER if local else BY_LINK


def _is_single_user(address: str | None, hosts: Sequence[str]) -> bool:
    """Whether the server listens on loopback only, and has not been configured for a team."""
    shared = os.environ.get("RELIEFNET_SHARED", "").strip().lower() not in ("", "0", "false", "no")
    named = "STREAMLIT_SERVER_ALLOWED_HOSTS" in os.environ
    return not (shared or named) and bool(hosts) and {address, *hosts} <= _LOOPBACK


def _is_direct(headers: Mapping[str, Sequence[str]], port: int) -> bool:
    """Whether no proxy is involved. One also connects from loopback, but its headers show it."""
    if any(name.startswith(_PROXY_HEADERS) for name in headers) or not headers.get("host"):
        return False
    try:
        urls = [*(f"http://{host}" for host in headers["host"]), *headers.get("origin", ())]
        return all(
            url.scheme == "http" and url.hostname in _LOOPBACK and (url.port or 80) == port
            for url in map(urlsplit, urls)
        )
    except ValueError:
        return False
