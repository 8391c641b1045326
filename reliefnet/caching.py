"""Bounded caches that threads can share."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, ParamSpec, TypeVar, cast

from cachetools import LRUCache, cached
from cachetools.keys import hashkey

P = ParamSpec("P")
R = TypeVar("R")

_caches: list[Any] = []


def memoize(
    limit: int,
    size_of: Callable[[Any], int] | None = None,
    key: Callable[..., Hashable] = hashkey,
) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Keep the latest `limit` results, or results whose `size_of` adds up to `limit`."""

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        cache: LRUCache[Any, Any] = LRUCache(limit, size_of)
        wrapped = cached(cache, key=key, lock=threading.Lock())(function)
        _caches.append(wrapped)
        return cast(Callable[P, R], wrapped)

    return decorate


def forget_all() -> None:
    """Empty every cache, so that a measurement starts cold."""
    for wrapped in _caches:
        wrapped.cache_clear()
