"""`memoize`: thread-safe LRU caches of function results, in memory."""

import threading
from collections.abc import Callable, Hashable, MutableMapping
from contextlib import suppress
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

from cachetools import LRUCache
from cachetools.keys import hashkey

from reliefnet.i18n.languages import english

P = ParamSpec("P")
R = TypeVar("R")

_ABSENT = object()
_caches: list[Any] = []
# The current browser session's own cache, for results that are not `shareable`.
private: ContextVar[MutableMapping[Hashable, Any] | None] = ContextVar("private", default=None)
_private_lock = threading.Lock()


def memoize(
    limit: int,
    size_of: Callable[[Any], int] | None = None,
    key: Callable[..., Hashable] = hashkey,
    shareable: Callable[[Any], bool] = lambda result: True,
) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Keep the latest `limit` results, or results whose `size_of` adds up to `limit`.

    A result that is not `shareable`, such as one cut short on a busy machine, is given to no other
    caller. It is kept only in the `private` store of the one who asked, if they have one.

    Results are made in English, whoever asks. Text for people belongs in them as `Message`s.
    """

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        cache: LRUCache[Any, Any] = LRUCache(limit, size_of)
        lock = threading.Lock()
        _caches.append((cache, lock))

        @wraps(function)
        def wrapped(*arguments: P.args, **options: P.kwargs) -> R:
            name, own = key(*arguments, **options), private.get()
            if own:
                with _private_lock:
                    if (wrapped, name) in own:
                        return cast(R, own[wrapped, name])
            with lock:
                result = cache.get(name, _ABSENT)
            if result is _ABSENT or not shareable(result):
                with english():
                    result = function(*arguments, **options)
                if shareable(result):
                    with lock, suppress(ValueError):  # too large to keep
                        cache[name] = result
                elif own is not None:
                    with _private_lock:
                        own[wrapped, name] = result
            return cast(R, result)

        return wrapped

    return decorate


def clear_caches() -> None:
    """Empty every cache, so that a measurement starts cold."""
    for cache, lock in _caches:
        with lock:
            cache.clear()
