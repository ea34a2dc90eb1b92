"""A cache with a memory budget, safe to use from threads. Sizes are rough counts of bytes."""

from collections import OrderedDict
from threading import Lock
from typing import Generic, TypeVar

Key = TypeVar("Key")
Item = TypeVar("Item")


class BoundedCache(Generic[Key, Item]):
    """A cache that drops its least recently used entries once their sizes exceed `budget`."""

    def __init__(self, budget: int) -> None:
        self._budget = budget
        self._used = 0
        self._entries: OrderedDict[Key, tuple[Item, int]] = OrderedDict()
        self._lock = Lock()

    def get(self, key: Key) -> Item | None:
        with self._lock:
            entry = self._entries.get(key)
            if entry is None:
                return None
            self._entries.move_to_end(key)
            return entry[0]

    def put(self, key: Key, item: Item, size: int) -> None:
        with self._lock:
            self._used -= self._entries.pop(key, (item, 0))[1]
            self._entries[key] = item, size
            self._charge(size)

    def grow(self, key: Key, size: int) -> None:
        """Record that an entry now holds `size` more."""
        with self._lock:
            entry = self._entries.get(key)
            if entry is not None:
                self._entries[key] = entry[0], entry[1] + size
                self._charge(size)

    def cache_clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self._used = 0

    def _charge(self, size: int) -> None:
        self._used += size
        while self._used > self._budget:
            self._used -= self._entries.popitem(last=False)[1][1]
