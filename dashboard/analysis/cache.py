"""What is kept in memory between requests."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from cachetools import LRUCache

T = TypeVar("T")


class Cache:
    """The most recently used values, safe to share between threads. Errors are not kept."""

    def __init__(self, size: int) -> None:
        self._values: LRUCache[Any, Any] = LRUCache(size)
        self._lock = threading.Lock()

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        """`compute` runs outside the lock, so that it may use this cache and holds up no other request."""
        with self._lock:
            if key in self._values:
                return self._values[key]
        value = compute()
        with self._lock:
            return self._values.setdefault(key, value)

    def drop(self, dataset: str) -> None:
        """For a cache whose keys are tuples: remove the values whose key names this data set."""
        with self._lock:
            for key in [key for key in self._values if dataset in key]:
                del self._values[key]
